import { Buffer } from 'node:buffer';
import { text } from 'node:stream/consumers';
import { setFlagsFromString } from 'node:v8';
import { Exit, runYosys, type Tree } from '@yowasp/yosys';
import { writePieces } from '../../base/output.js';
import type { YosysJob, YosysResult } from './yosys.js';

// Left to itself, V8 spends more on optimising Yosys than a small design takes. This keeps that for the hottest code.
setFlagsFromString('--wasm-tiering-budget=1000000000');

const job: YosysJob = JSON.parse(await text(process.stdin));
const logged: Buffer[] = [];
const keep = (bytes: Uint8Array | null): void => void (bytes && logged.push(Buffer.from(bytes)));
// The package reports its loading on the console, which is where the result goes.
console.log = (): void => {};
let tree: Tree = {};
let status: YosysResult['status'] = 'done';
try {
  tree =
    (await runYosys(
      ['-Q', '-T', '-s', 'script.ys'],
      { ...job.files, 'script.ys': job.script },
      { stdout: keep, stderr: keep },
    )) ?? {};
} catch (error) {
  status = 'failed';
  if (error instanceof Exit) tree = error.files;
  else {
    const cause = /call stack/.test(String(error))
      ? 'a module contains itself, or something is nested too deeply'
      : `it stopped, perhaps for want of memory (${String(error)})`;
    logged.push(Buffer.from(`\nERROR: ${cause}\n`));
  }
}
const content = (name: string): string | undefined => {
  const file = tree[name];
  return file instanceof Uint8Array ? Buffer.from(file).toString() : typeof file === 'string' ? file : undefined;
};
const files = Object.fromEntries(job.outputs.map((name) => [name, content(name)]));
writePieces(1, [JSON.stringify({ status, log: Buffer.concat(logged).toString(), files } satisfies YosysResult)]);
// Left to itself, Node would wait for the background compilation of code that is no longer needed.
process.exit(0);
