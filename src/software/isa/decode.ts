import { expand } from './compressed.js';
import {
  type Format,
  field,
  hex,
  type Kind,
  OPERATIONS,
  type Operation,
  REGISTER_NAMES,
  signExtend,
} from './operations.js';

/** In place of a register that an instruction does not have. */
const NONE = -1;

/** A compressed instruction has the operation, format and fields of the one that it stands for. */
export interface Instruction {
  /** As stored, and as 32 bits; both unsigned. */
  bits: number;
  expanded: number;
  size: 2 | 4;
  /** As `objdump -M no-aliases` has it, such as `c.li`. */
  mnemonic: string;
  operation: Operation;
  kind: Kind;
  format: Format;
  rd: number;
  rs1: number;
  rs2: number;
  /** Signed. That of `lui` and `auipc` is already shifted, and that of a CSR instruction is the CSR's number. */
  immediate: number;
  /** Bytes loaded or stored, else 0. */
  width: number;
}

interface Layout {
  mask: number;
  registers: ('rd' | 'rs1' | 'rs2')[];
  immediate?: (word: number) => number;
}

const LAYOUTS: Record<Format, Layout> = {
  R: { mask: 0xfe00707f, registers: ['rd', 'rs1', 'rs2'] },
  I: { mask: 0x707f, registers: ['rd', 'rs1'], immediate: (word) => word >> 20 },
  shift: { mask: 0xfe00707f, registers: ['rd', 'rs1'], immediate: (word) => field(word, 24, 20) },
  S: { mask: 0x707f, registers: ['rs1', 'rs2'], immediate: (word) => ((word >> 25) << 5) | field(word, 11, 7) },
  B: {
    mask: 0x707f,
    registers: ['rs1', 'rs2'],
    immediate: (word) => ((word >> 31) << 12) | field(word, 7, 7, 11) | field(word, 30, 25, 5) | field(word, 11, 8, 1),
  },
  U: { mask: 0x7f, registers: ['rd'], immediate: (word) => word & ~0xfff },
  J: {
    mask: 0x7f,
    registers: ['rd'],
    immediate: (word) =>
      signExtend(
        field(word, 31, 31, 20) | field(word, 19, 12, 12) | field(word, 20, 20, 11) | field(word, 30, 21, 1),
        21,
      ),
  },
  csr: { mask: 0x707f, registers: ['rd', 'rs1'], immediate: (word) => word >>> 20 },
  csrImmediate: { mask: 0x707f, registers: ['rd'], immediate: (word) => word >>> 20 },
  fence: { mask: 0x707f, registers: [] },
  whole: { mask: 0xffffffff, registers: [] },
};

const NAMES = Object.keys(OPERATIONS) as Operation[];

/** Decodes the instruction that starts in the low half of `fetched`. Undefined if RV32IMC has no such one. */
export function decode(fetched: number): Instruction | undefined {
  const size = (fetched & 3) === 3 ? 4 : 2;
  const bits = size === 4 ? fetched >>> 0 : fetched & 0xffff;
  const expansion = size === 2 ? expand(bits) : undefined;
  if (size === 2 && !expansion) return undefined;
  const word = expansion?.word ?? bits;
  const operation = NAMES.find((name) => (word & LAYOUTS[OPERATIONS[name][1]].mask) >>> 0 === OPERATIONS[name][2]);
  if (!operation) return undefined;
  const [kind, format] = OPERATIONS[operation];
  const { registers, immediate } = LAYOUTS[format];
  return {
    bits,
    expanded: word,
    size,
    mnemonic: expansion?.mnemonic ?? operation,
    operation,
    kind,
    format,
    rd: registers.includes('rd') ? field(word, 11, 7) : NONE,
    rs1: registers.includes('rs1') ? field(word, 19, 15) : NONE,
    rs2: registers.includes('rs2') ? field(word, 24, 20) : NONE,
    immediate: immediate?.(word) ?? 0,
    width: kind === 'load' || kind === 'store' ? 1 << field(word, 13, 12) : 0,
  };
}

/** As assembly. A compressed instruction shows all the operands of its 32-bit form. */
export function disassemble(instruction: Instruction, address: number): string {
  const { mnemonic, operation, kind, format, immediate } = instruction;
  const [rd, rs1, rs2] = [instruction.rd, instruction.rs1, instruction.rs2].map((index) => REGISTER_NAMES[index]);
  const operands = (): (string | number | undefined)[] => {
    if (kind === 'load' || kind === 'store' || operation === 'jalr') return [rd ?? rs2, `${immediate}(${rs1})`];
    if (format === 'B' || format === 'J') return [rd, rs1, rs2, hex(address + immediate)];
    if (format === 'U') return [rd, hex(immediate >>> 12)];
    if (kind === 'csr') return [rd, hex(immediate), rs1 ?? field(instruction.expanded, 19, 15)];
    return [rd, rs1, format === 'I' || format === 'shift' ? immediate : rs2];
  };
  return `${mnemonic} ${operands().filter((operand) => operand !== undefined)}`.trimEnd();
}
