import { Buffer } from 'node:buffer';
import { closeSync, existsSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { Gunzip } from 'minizlib';
import { InputError, systemCause, systemCode } from './diagnostics.js';
import { inflateOnThread } from './inflate-thread.js';
import { LIMITS } from './limits.js';
import { asBuffer, decodeText, NEWLINE, RETURN } from './text.js';
import { threadCount } from './threads.js';

/** A path (`-` is standard input), or content held in memory with a name for messages. */
export type Input = string | { name: string; content: string | Uint8Array };

export type ProgressListener = (file: string, bytesRead: number, totalBytes: number | undefined) => void;

/** The next piece of a stream, or undefined at its end. A piece is valid until the next call. */
type Pull = () => Uint8Array | undefined;

const CHUNK_BYTES = 1 << 18;
const GZIP_STEP_BYTES = 1 << 15;
const HEAD_BYTES = 1 << 16;
const USUAL_GZIP_RATIO = 8;
/** A gzip file of this size is unpacked on a thread of its own. */
export const THREADED_GZIP = { leastBytes: 8 << 20 };

/**
 * An input as a stream of UTF-8 or Latin-1 bytes. This is the one place that undoes how a file was saved:
 * gzip, a byte-order mark, UTF-16 and bare carriage returns.
 */
export interface ByteSource {
  readonly name: string;
  /** The first 64 kB, for telling formats apart. `next` still yields them. */
  readonly head: Uint8Array;
  /** Set once a gzip stream has ended early. Only seen where `allowCutOff` was set; otherwise `next` throws. */
  readonly cutOff: boolean;
  allowCutOff: boolean;
  /** Set where the stream is a file's own bytes, so that any part of it can be read from there. */
  readonly plainFile?: { path: string; size: number };
  next: Pull;
  close(): void;
}

export function inputName(input: Input): string {
  return typeof input === 'string' ? (input === '-' ? '<stdin>' : input) : input.name;
}

/** Whether the input can be read only once. */
export function isInMemory(value: unknown): value is Exclude<Input, string> {
  const content = (value as { content?: unknown } | null | undefined)?.content;
  return typeof content === 'string' || content instanceof Uint8Array;
}

export function isPipe(input: Input): boolean {
  return typeof input === 'string' && (input === '-' || (existsSync(input) && statSync(input).isFIFO()));
}

export function openSource(input: Input, onProgress?: ProgressListener): ByteSource {
  const name = inputName(input);
  const raw = typeof input === 'string' ? openFile(input, name, onProgress) : openMemory(input.content);
  const source = {
    name,
    head: new Uint8Array(0) as Uint8Array,
    cutOff: false,
    allowCutOff: false,
    plainFile: undefined as ByteSource['plainFile'],
    next: raw.pull,
    close: raw.close,
  };
  try {
    const stored = peek(raw.pull);
    let stream = stored;
    if (stream.head[0] === 0x1f && stream.head[1] === 0x8b) {
      const here = gunzip(stream.pull, source);
      const isLarge = name === input && (raw.size ?? 0) >= THREADED_GZIP.leastBytes && threadCount() > 1;
      const thread = isLarge ? inflateOnThread(name, here, (read) => onProgress?.(name, read, raw.size)) : undefined;
      source.close = () => {
        thread?.stop();
        raw.close();
      };
      stream = peek(thread?.pull ?? here);
    }
    const encoding = wideEncoding(stream.head);
    if (encoding) stream = peek(transcode(stream.pull, encoding));
    if (stream.head[0] === 0xef && stream.head[1] === 0xbb && stream.head[2] === 0xbf) stream = peek(stream.pull, 3);
    // A zero byte marks binary data, which must pass unchanged.
    const usesReturns = stream.head.includes(RETURN) && !stream.head.includes(NEWLINE) && !stream.head.includes(0);
    if (usesReturns) stream = peek(returnsToNewlines(stream.pull));
    if (stream === stored && raw.size !== undefined && name === input)
      source.plainFile = { path: name, size: raw.size };
    const { head, pull } = stream;
    source.head = head.subarray(0, HEAD_BYTES);
    source.next = () => {
      const piece = pull();
      if (piece || !source.cutOff || source.allowCutOff) return piece;
      throw new InputError('truncated-file', 'the gzip data stops before its end', 'copy or compress the file again', {
        file: name,
      });
    };
    return source;
  } catch (error) {
    source.close();
    throw error;
  }
}

/** Hands on the content of a gzip file, with how much of the file has been read. False if it is cut off. */
export function inflateFile(path: string, take: (piece: Uint8Array, read: number) => void): boolean {
  const state = { name: path, cutOff: false, read: 0 };
  const raw = openFile(path, path, (_, read) => {
    state.read = read;
  });
  try {
    const pull = gunzip(raw.pull, state);
    for (let piece = pull(); piece; piece = pull()) take(piece, state.read);
    return !state.cutOff;
  } finally {
    raw.close();
  }
}

/** Undefined for anything but a regular file that can be found. */
export function regularFile(input: Input): { size: number; mtimeMs: number } | undefined {
  const stats = typeof input === 'string' && input !== '-' && existsSync(input) ? statSync(input) : undefined;
  return stats?.isFile() ? stats : undefined;
}

/** A guess at a file's bytes of text, from its size and name. Undefined for anything but a regular file. */
export function unpackedSize(input: Input): number | undefined {
  const size = regularFile(input)?.size;
  return size && size * (/\.gz$/i.test(inputName(input)) ? USUAL_GZIP_RATIO : 1);
}

/** The whole of a small input. Closes the source. */
export function readBytes(source: Pick<ByteSource, 'name' | 'next' | 'close'>, mostBytes: number): Uint8Array {
  const pieces: Buffer[] = [];
  let size = 0;
  try {
    for (let piece = source.next(); piece; piece = source.next()) {
      size += piece.length;
      if (size > mostBytes) {
        const message = `the file is larger than ${mostBytes >> 20} MB`;
        throw new InputError('limit-exceeded', message, 'check that it is the right file', { file: source.name });
      }
      pieces.push(Buffer.from(piece));
    }
  } finally {
    source.close();
  }
  return Buffer.concat(pieces);
}

/** The bytes of a small input just as they are stored. */
export function readRawBytes(input: Input, mostBytes: number): Uint8Array {
  const name = inputName(input);
  const { pull, close } = typeof input === 'string' ? openFile(input, name, undefined) : openMemory(input.content);
  return readBytes({ name, next: pull, close }, mostBytes);
}

/** The whole of a small input, such as a script, with CRLF turned to LF. Closes the source. */
export function readText(source: ByteSource): string {
  return decodeText(asBuffer(readBytes(source, LIMITS.scriptBytes))).replaceAll('\r\n', '\n');
}

interface RawStream {
  /** Of a regular file. */
  size?: number;
  pull: Pull;
  close: () => void;
}

function openMemory(content: string | Uint8Array): RawStream {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  let offset = 0;
  const pull: Pull = () => {
    if (offset >= bytes.length) return undefined;
    offset += CHUNK_BYTES;
    return bytes.subarray(offset - CHUNK_BYTES, offset);
  };
  return { pull, close: () => {} };
}

/** Every path that this thread has read, including those that only a script or an `` `include`` names. */
export const openedFiles = new Set<string>();

function openFile(path: string, name: string, onProgress?: ProgressListener): RawStream {
  const unreadable = (error: unknown): InputError =>
    new InputError('cannot-read', `cannot read the file: ${systemCause(error)}`, 'check the path and its permissions', {
      file: name,
    });
  let descriptor: number | undefined;
  let total: number | undefined;
  try {
    descriptor = path === '-' ? 0 : openSync(path, 'r');
    if (path !== '-') openedFiles.add(path);
    const stats = fstatSync(descriptor);
    total = stats.isFile() ? stats.size : undefined;
  } catch (error) {
    throw unreadable(error);
  }
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let done = 0;
  const pull: Pull = () => {
    while (descriptor !== undefined) {
      let length: number;
      try {
        length = readSync(descriptor, chunk, 0, CHUNK_BYTES, null);
      } catch (error) {
        if (systemCode(error) !== 'EAGAIN') throw unreadable(error);
        pauseBriefly();
        continue;
      }
      done += length;
      onProgress?.(name, done, total);
      return length > 0 ? chunk.subarray(0, length) : undefined;
    }
    return undefined;
  };
  const close = (): void => {
    if (descriptor) closeSync(descriptor);
    descriptor = undefined;
  };
  return { size: total, pull, close };
}

/** Waits for a non-blocking pipe to fill or drain. */
export function pauseBriefly(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

/** Reads ahead to fill `head`, and returns a stream that starts with it again, less `skip` bytes. */
function peek(pull: Pull, skip = 0): { head: Uint8Array; pull: Pull } {
  const pieces: Buffer[] = [];
  for (let size = 0; size < HEAD_BYTES; ) {
    const piece = pull();
    if (!piece) break;
    pieces.push(Buffer.from(piece));
    size += piece.length;
  }
  const head = Buffer.concat(pieces).subarray(skip);
  let replayed = head.length === 0;
  return {
    head,
    pull: () => {
      if (replayed) return pull();
      replayed = true;
      return head;
    },
  };
}

function gunzip(pull: Pull, source: { name: string; cutOff: boolean }): Pull {
  const inflater = new Gunzip({ chunkSize: CHUNK_BYTES } as ConstructorParameters<typeof Gunzip>[0]);
  const ready: Buffer[] = [];
  let failure: unknown;
  inflater.on('data', (piece) => ready.push(piece));
  inflater.on('error', (error) => {
    failure ??= error;
  });
  let pending: Uint8Array = new Uint8Array(0);
  let taken = 0;
  let consumed = 0;
  let produced = 0;
  let ended = false;
  return () => {
    while (taken === ready.length && !ended) {
      ready.length = taken = 0;
      const compressed = pending.length > 0 ? pending : pull();
      ended = !compressed;
      if (compressed) {
        // Small steps bound what one step can inflate to.
        const step = compressed.subarray(0, GZIP_STEP_BYTES);
        pending = compressed.subarray(GZIP_STEP_BYTES);
        consumed += step.length;
        inflater.write(Buffer.from(step.buffer, step.byteOffset, step.length));
      } else inflater.end();
      if (failure && ended && systemCode(failure) === 'Z_BUF_ERROR') source.cutOff = true;
      else if (failure) {
        throw new InputError(
          'corrupt-file',
          `the gzip data is damaged (${systemCause(failure)})`,
          'copy or compress the file again',
          {
            file: source.name,
          },
        );
      }
    }
    if (taken === ready.length) return undefined;
    produced += ready[taken].length;
    if (produced > LIMITS.gzipFreeBytes && produced > consumed * LIMITS.gzipRatio) {
      const message = `the gzip data expands more than ${LIMITS.gzipRatio} times`;
      throw new InputError('limit-exceeded', message, 'if the file is sound, unpack it first', { file: source.name });
    }
    return ready[taken++];
  };
}

function wideEncoding(head: Uint8Array): string | undefined {
  // UTF-32 starts like UTF-16; left alone, it is refused as not being text that we read.
  if (head[0] === 0xff && head[1] === 0xfe) return head[2] === 0 && head[3] === 0 ? undefined : 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const start = head.subarray(0, 16);
  const zeroOnlyAt = (parity: number): boolean =>
    start.length >= 4 && start.every((byte, index) => (byte === 0) === (index % 2 === parity));
  return zeroOnlyAt(1) ? 'utf-16le' : zeroOnlyAt(0) ? 'utf-16be' : undefined;
}

function transcode(pull: Pull, encoding: string): Pull {
  const decoder = new TextDecoder(encoding);
  return () => {
    const piece = pull();
    return piece && Buffer.from(decoder.decode(piece, { stream: true }));
  };
}

function returnsToNewlines(pull: Pull): Pull {
  return () => pull()?.map((byte) => (byte === RETURN ? NEWLINE : byte));
}
