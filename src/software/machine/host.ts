import { Buffer } from 'node:buffer';
import { InputError } from '../../base/diagnostics.js';
import { LIMITS } from '../../base/limits.js';
import type { Elf } from '../../formats/elf/types.js';
import type { Memory } from './memory.js';
import { Semihosting } from './semihosting.js';

/** The stack pointer at the start. Zeros lie above it, which read as no arguments and no environment. */
export const STACK_TOP = 0x7fff_f000;

export const CALLS = { close: 57, seek: 62, read: 63, write: 64, status: 80, exit: 93, exitGroup: 94, brk: 214 };
const [BAD_DESCRIPTOR, NOT_SEEKABLE, NO_SUCH_CALL] = [-9, -29, -38];
const HEAP_ALIGNMENT = 4096;

/** An `ecall`, with a0 to a2; or a semihosting call, with a1. */
export interface HostCall {
  isSemihosted: boolean;
  number: number;
  values: number[];
  /** The instructions before it. */
  ticks: number;
}

/** Answers a program's system calls, which are those of Linux or of semihosting. */
export class Host {
  exitCode: number | undefined;
  /** The memory that the last transfer printed or filled, for an observer to take. */
  transferred: { address: number; count: number } | undefined;
  /** By descriptor. */
  private readonly written: Record<number, Uint8Array[]> = { 1: [], 2: [] };
  private writtenBytes = 0;
  private readonly heapStart: number;
  private heapEnd: number;
  private readonly semihosting: Semihosting;

  constructor(
    private readonly elf: Elf,
    private readonly memory: Memory,
    private unread: Uint8Array,
  ) {
    const end = elf.segments.reduce((last, { address, size }) => Math.max(last, address + size), 0);
    this.heapStart = Math.ceil(end / HEAP_ALIGNMENT) * HEAP_ALIGNMENT;
    this.heapEnd = this.heapStart;
    this.semihosting = new Semihosting(this, memory, elf.name);
  }

  output(descriptor: 1 | 2): Uint8Array {
    return Buffer.concat(this.written[descriptor]);
  }

  /** Gives the new a0; undefined for a call that is not known. */
  call({ isSemihosted, number, values: [first, address, count], ticks }: HostCall): number | undefined {
    if (isSemihosted) return this.semihosting.call(number, first, ticks);
    switch (number) {
      case CALLS.read:
        return first === 0 ? this.read(address, count >>> 0) : BAD_DESCRIPTOR;
      case CALLS.write:
        return first in this.written ? this.write(first, address, count >>> 0) : BAD_DESCRIPTOR;
      case CALLS.close:
        return first >>> 0 <= 2 ? 0 : BAD_DESCRIPTOR;
      case CALLS.seek:
        return NOT_SEEKABLE;
      case CALLS.status:
        // A C library asks only to size its buffer, and does without.
        return NO_SUCH_CALL;
      case CALLS.brk:
        if (first >>> 0 >= this.heapStart && first >>> 0 <= this.heapStart + LIMITS.programBytes)
          this.heapEnd = first >>> 0;
        return this.heapEnd | 0;
      case CALLS.exit:
      case CALLS.exitGroup:
        this.exitCode = first & 255;
        return first;
      default:
        return undefined;
    }
  }

  /** The next bytes of the input. */
  take(count: number): Uint8Array {
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(bytes.length);
    return bytes;
  }

  read(address: number, count: number): number {
    const bytes = this.take(count);
    this.memory.writeBytes(address, bytes);
    this.transferred = { address: address >>> 0, count: bytes.length };
    return bytes.length;
  }

  write(descriptor: number, address: number, count: number): number {
    this.writtenBytes += count;
    if (this.writtenBytes > LIMITS.programOutputBytes) {
      const message = `the program writes more than ${LIMITS.programOutputBytes >> 20} MB of output`;
      throw new InputError('limit-exceeded', message, 'make it print less', { file: this.elf.name });
    }
    if (count > 0) this.written[descriptor].push(this.memory.readBytes(address, count));
    this.transferred = { address: address >>> 0, count };
    return count;
  }
}
