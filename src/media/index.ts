// Reads, stores and resizes images. An upload is turned upright and stripped of metadata once (`prepare-image.ts`), and
// is known by the hash of those bytes from then on. No other folder imports sharp, and it is loaded on first use
// because it is slow to load.
