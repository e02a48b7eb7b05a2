import sharp from 'sharp';

export function picture(width = 80, height = 60, background = 'tomato') {
  return sharp({ create: { width, height, channels: 3, background } })
    .jpeg()
    .toBuffer();
}

/** As the API takes it. */
export async function imageInput(alt: string, ...size: Parameters<typeof picture>) {
  return { data: (await picture(...size)).toString('base64'), alt };
}
