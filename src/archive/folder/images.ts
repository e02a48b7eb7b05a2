import { readFileSync, realpathSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { findImage, type SourceFolder } from '../../markdown/source-folder.js';

export type ImageReader = (path: string) => Buffer | undefined;

/** Reads the images of the post in `file`. A text cannot publish a picture from elsewhere on the machine. */
export function imageReader(file: string, project: SourceFolder, warnings: string[]): ImageReader {
  return (path) => {
    const found = findImage(path, dirname(file), project, true);
    if (!found) return undefined;
    try {
      if (realpathSync(found).startsWith(realpathSync(project.root) + sep)) return readFileSync(found);
      warnings.push(
        `The image ${path} is outside ${project.root}, and is not read. Import the folder that holds both.`,
      );
    } catch (error) {
      warnings.push(`The image ${path} cannot be read: ${messageOf(error)}`);
    }
    return undefined;
  };
}
