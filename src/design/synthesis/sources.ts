import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Input, inputName, openSource, readText, regularFile } from '../../base/byte-source.js';
import { InputError, type Location, quote } from '../../base/diagnostics.js';
import { openAs } from '../../formats/detect.js';

/** A memory's content is often named in a parameter, far from its `$readmemh`, so it is known by its extension too. */
const MENTIONED_FILE =
  /(`include\s*|\$readmem[hb]\s*\(\s*)"([^"\n]+)"|(?<!\$fopen\s*\(\s*)"([^"\n]+\.(?:hex|v?mem|dat|data|bin|mif|txt|init|rom))"/gi;
const STAND_IN = /\bsource(\d+)\.v\b/g;

/** The user's files, and those that they include, under plain names that are safe in a Yosys script. */
export class Sources {
  readonly files: Record<string, string> = {};
  private readonly names: string[] = [];
  private readonly included = new Map<string, string>();
  /** By the name that Yosys will fail to open. It is a fault only if no `ifdef` hides it, which only Yosys knows. */
  private readonly faults = new Map<string, InputError>();
  private readonly folders: string[];

  constructor(inputs: readonly Input[], includeDirs: readonly string[]) {
    const absent = includeDirs.find((folder) => !existsSync(folder));
    if (absent !== undefined)
      throw new InputError('cannot-read', 'there is no such folder to include from', 'check the path', {
        file: absent,
      });
    const beside = inputs.flatMap((input) => (typeof input === 'string' ? dirname(input) : []));
    this.folders = [...includeDirs, ...beside, ...(beside.length > 0 ? ['.'] : [])];
  }

  /** Returns the name that Yosys knows it by. */
  add(input: Input): string {
    return this.addText(inputName(input), readText(openAs(input, ['verilog']).source), input);
  }

  addText(name: string, text: string, from: Input = { name, content: text }): string {
    const standIn = this.reserve(name);
    this.files[standIn] = this.follow(text, from);
    return standIn;
  }

  /** Puts the user's names back into a message. */
  restore(message: string): string {
    return message.replace(STAND_IN, (whole, index: string) => this.names[Number(index)] ?? whole);
  }

  /** Why Yosys could not open the include that a message of its names. */
  faultIn(message: string): InputError | undefined {
    return this.faults.get(/\bfault\d+\.v\b/.exec(message)?.[0] ?? '');
  }

  private reserve(name: string): string {
    return `source${this.names.push(name) - 1}.v`;
  }

  private follow(text: string, from: Input): string {
    const folders = typeof from === 'string' ? [dirname(from), ...this.folders] : this.folders;
    const followed = text.replace(MENTIONED_FILE, (whole, keyword = '', named?: string, bare = '', offset = 0) => {
      const written = named ?? bare;
      const path = folders.map((folder) => resolve(folder, written)).find(regularFile);
      const at = (): Location => ({ file: inputName(from), line: text.slice(0, offset).split('\n').length });
      if (path !== undefined) return `${keyword}"${this.include(path, written, at)}"`;
      if (!keyword.startsWith('`')) return whole;
      const message = `the included file ${quote(written)} cannot be found`;
      return `${keyword}"${this.fault(message, 'pass its folder with --include-dir', at())}"`;
    });
    // Text pasted from a page has no-break spaces, which Yosys takes for the end of the file.
    return followed.replaceAll('\u00a0', ' ');
  }

  private include(path: string, written: string, at: () => Location): string {
    const known = this.included.get(path);
    if (known !== undefined) return known in this.files ? known : this.onceMore(known, written, at());
    const standIn = this.reserve(path);
    this.included.set(path, standIn);
    this.files[standIn] = this.follow(readText(openSource(path)), path);
    return standIn;
  }

  /** Guarded files may include each other. Coming round a second time shows that nothing will end it. */
  private onceMore(standIn: string, written: string, at: Location): string {
    const fault = this.fault(`${quote(written)} includes itself without end`, 'guard it with `ifndef', at);
    const [wrapper, inside] = [this.reserve(at.file), `PICOWATT_INSIDE_${this.faults.size}`];
    const lines = [`ifdef ${inside}`, `include "${fault}"`, 'else', `define ${inside}`, `include "${standIn}"`];
    this.files[wrapper] = [...lines, `undef ${inside}`, 'endif'].map((line) => `\`${line}\n`).join('');
    return wrapper;
  }

  private fault(message: string, help: string, at: Location): string {
    const name = `fault${this.faults.size}.v`;
    this.faults.set(name, new InputError('synthesis', message, help, at));
    return name;
  }
}
