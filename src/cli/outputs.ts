import { existsSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { InputError } from '../base/diagnostics.js';
import { refuseToOverwrite } from '../base/output.js';
import { usage } from './values.js';

/** Refuses, before any work, outputs that have no folder or would replace an input or one another. `-` is standard output. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly string[]): void {
  const places = outputs.filter((file) => file !== undefined);
  const twice = places.find((file, index) => places.findIndex((other) => resolve(other) === resolve(file)) < index);
  if (twice !== undefined)
    throw usage(
      `two outputs would go to one place, ${twice === '-' ? 'standard output' : twice}`,
      'give each a file of its own',
    );
  for (const file of places) {
    if (!existsSync(dirname(file)))
      throw new InputError('cannot-write', 'its folder does not exist', 'make it, or choose another path', { file });
    refuseToOverwrite(file, inputs);
  }
}

/** A viewer goes by the extension, and would call the picture damaged. */
export function svgFile(path: string): string {
  if (/^\.(?:png|jpe?g|gif|bmp|tiff?|webp|pdf|e?ps)$/i.test(extname(path)))
    throw new InvalidArgumentError('Pictures are drawn as SVG: name the file .svg, and convert it afterwards.');
  return path;
}
