import { Buffer, isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { InputError, quote } from '../../base/diagnostics.js';
import { writeFileSafely } from '../../base/output.js';
import { unicodeEscape } from '../../base/text.js';
import { type DesignOptions, loadProject } from '../../index.js';
import { isSame, type JsonEdit, type JsonObject, valueAt } from '../json-edit.js';
import { editText } from './json-text.js';

interface Stored {
  text: string;
  /** Gives other text the form that the file has. */
  encode(text: string): Uint8Array;
}

/** The readers undo how a file was saved; to save it the same way, that has to be kept. JSON starts in ASCII. */
function decode(bytes: Buffer): Stored {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    const inner = decode(gunzipSync(bytes));
    return { text: inner.text, encode: (text) => gzipSync(inner.encode(text)) };
  }
  if (bytes[0] === 0xfe || bytes[0] === 0) {
    const inner = decode(Buffer.from(bytes).swap16());
    return { text: inner.text, encode: (text) => Buffer.from(inner.encode(text)).swap16() };
  }
  const encoding = bytes[0] === 0xff || bytes[1] === 0 ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1';
  const [, mark, text] = /^(\uFEFF|\xEF\xBB\xBF|)(.*)$/s.exec(bytes.toString(encoding)) as string[];
  const fit = (given: string): string =>
    encoding === 'latin1' ? given.replace(/[\u0100-\uffff]/g, unicodeEscape) : given;
  return { text, encode: (given) => Buffer.from(mark + fit(given), encoding) };
}

/** Whether what an edit is of has changed in the file. An index means nothing once its list has. */
export function conflicts({ path }: JsonEdit, known: JsonObject, present: JsonObject): boolean {
  const list = path.findIndex((key) => typeof key === 'number');
  const reach = list < 0 ? path : path.slice(0, list);
  return !isSame(valueAt(present, reach), valueAt(known, reach));
}

/** The one file that `explore` writes. With `fresh`, it does not exist yet, and the first save makes it. */
export class ProjectFile {
  constructor(
    readonly path: string,
    private fresh?: JsonObject,
  ) {}

  get exists(): boolean {
    return this.fresh === undefined;
  }

  async read(): Promise<JsonObject> {
    return JSON.parse((await this.stored()).text);
  }

  /** As if the file held `edited`. A fault names no line, since the file has none for it. */
  async optionsOf(edited: JsonObject): Promise<DesignOptions> {
    try {
      return await loadProject({ name: this.path, content: JSON.stringify(edited) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.diagnostic.code, error.message, error.diagnostic.help ?? '');
    }
  }

  /**
   * Makes edits in the file as it is now, so that its layout and anyone else's changes stay. `known` is what it held
   * when last seen. Returns what it then holds.
   */
  async save(known: JsonObject, edits: readonly JsonEdit[]): Promise<JsonObject> {
    const at = { file: this.path };
    if (this.fresh && existsSync(this.path)) {
      const help = 'move it away and save again; or open it, with --project';
      throw new InputError('file-exists', 'saving would overwrite a project that is not the one shown', help, at);
    }
    const { text, encode } = await this.stored();
    const present: JsonObject = JSON.parse(text);
    const conflict = edits.find((edit) => conflicts(edit, known, present));
    if (conflict) {
      const message = `${quote(conflict.path.join('.'))} was changed in the file too, so nothing is saved`;
      throw new InputError('save-conflict', message, "reload, which takes the file's and keeps your other edits", at);
    }
    const merged = edits.reduce(editText, text);
    await loadProject({ name: this.path, content: merged });
    if (merged !== text || this.fresh) writeFileSafely(this.path, [encode(merged)]);
    this.fresh = undefined;
    return JSON.parse(merged);
  }

  private async stored(): Promise<Stored> {
    if (this.fresh) return decode(Buffer.from(`${JSON.stringify(this.fresh, undefined, 2)}\n`));
    // It names the line and the cause of any fault.
    await loadProject(this.path);
    return decode(readFileSync(this.path));
  }
}
