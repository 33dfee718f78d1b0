/** WebAssembly instructions, as bytes in lists that may nest. Operands come first, as on its stack. */
export type Code = number | readonly Code[];

export const I32 = 0x7f;
export const I64 = 0x7e;
export const F64 = 0x7c;
export const V128 = 0x7b;

function unsigned(value: number): number[] {
  const bytes = [];
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 128);
  return [...bytes, rest];
}

function signed(value: number | bigint): number[] {
  const bytes = [];
  let rest = typeof value === 'number' ? BigInt(value | 0) : value;
  for (; rest < -64n || rest > 63n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return [...bytes, Number(rest & 127n)];
}

/** An instruction, given its opcode. */
export function instruction(...opcode: number[]): (...operands: Code[]) => Code {
  return (...operands) => [operands, opcode];
}

export function simd(number: number): (...operands: Code[]) => Code {
  return instruction(0xfd, ...unsigned(number));
}

export type Load = (address: Code, offset?: number) => Code;
export type Store = (address: Code, offset: number, value: Code) => Code;

function loader(...opcode: number[]): Load {
  return (address, offset = 0) => [address, opcode, 0, unsigned(offset)];
}

function storer(...opcode: number[]): Store {
  return (address, offset, value) => [address, value, opcode, 0, unsigned(offset)];
}

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
export const call = (index: number): Code => [0x10, unsigned(index)];

export const i32 = {
  of: (value: number): Code => [0x41, signed(value)],
  load: loader(0x28),
  store: storer(0x36),
  isNotZero: instruction(0x45, 0x45),
  below: instruction(0x49),
  add: instruction(0x6a),
  and: instruction(0x71),
  or: instruction(0x72),
  xor: instruction(0x73),
  shiftLeft: instruction(0x74),
  shiftRight: instruction(0x76),
  loadByte: loader(0x2d),
  storeByte: storer(0x3a),
  equal: instruction(0x46),
  atLeast: instruction(0x4f),
  trailingZeros: instruction(0x68),
  popcount: instruction(0x69),
  subtract: instruction(0x6b),
  multiply: instruction(0x6c),
  fromI64: instruction(0xa7),
  fromF64: instruction(0xaa),
};

export const i64 = {
  of: (value: number): Code => [0x42, signed(value)],
  load: loader(0x29),
  store: storer(0x37),
  /** The byte in each of the eight places. */
  repeated: (byte: number): Code => [0x42, signed(BigInt.asIntN(64, BigInt(byte) * 0x0101010101010101n))],
  trailingZeros: instruction(0x7a),
  subtract: instruction(0x7d),
  popcount: instruction(0x7b),
  add: instruction(0x7c),
  and: instruction(0x83),
  or: instruction(0x84),
  xor: instruction(0x85),
  shiftLeft: instruction(0x86),
  shiftRight: instruction(0x88),
};

export const f64 = {
  load: loader(0x2b),
  store: storer(0x39),
  add: instruction(0xa0),
  multiply: instruction(0xa2),
  fromI32: instruction(0xb7),
  fromI64: instruction(0xb9),
};

export const v128 = {
  zero: [0xfd, 12, new Array<number>(16).fill(0)] as Code,
  load: loader(0xfd, 0),
  store: storer(0xfd, 11),
  not: simd(77),
  and: simd(78),
  or: simd(80),
  xor: simd(81),
  select: simd(82),
  anyTrue: simd(83),
  repeated: (byte: number): Code => [0xfd, 12, new Array<number>(16).fill(byte)],
  equalBytes: simd(35),
  /** The top bit of each byte. */
  topBits: simd(100),
};

export const increment = (local: number, by: number): Code => set(local, i32.add(get(local), i32.of(by)));
export const when = (condition: Code, ...body: Code[]): Code => [condition, 0x04, 0x40, body, 0x0b];

export const either = (condition: Code, ifTrue: Code, ifFalse: Code): Code => [
  condition,
  0x04,
  0x40,
  ifTrue,
  0x05,
  ifFalse,
  0x0b,
];
/** Runs the body again and again, until it calls `leave`. */
export const forever = (...body: Code[]): Code => [0x03, 0x40, body, 0x0c, 0, 0x0b, 0x00];
export const leave = instruction(0x0f);

/** Runs the body, then adds `stride` to a local, for as long as that is below `end`. */
export function loop(local: number, end: Code, stride: number, ...body: Code[]): Code {
  const goesOn = i32.below(get(local), end);
  return when(goesOn, 0x03, 0x40, body, increment(local, stride), goesOn, 0x0d, 0, 0x0b);
}

/** Runs the case that `index` picks. */
export function choose(index: Code, cases: readonly Code[]): Code {
  const table = [0x0e, unsigned(cases.length), cases.map((_, depth) => unsigned(depth)), unsigned(cases.length)];
  const bodies = cases.map((body, place) => [0x0b, body, 0x0c, unsigned(cases.length - 1 - place)]);
  return [0x02, 0x40, cases.map(() => [0x02, 0x40]), index, table, bodies, 0x0b];
}

export interface WasmFunction {
  name?: string;
  parameters?: number[];
  /** Numbered on from the parameters. */
  locals?: number[];
  result?: number;
  body: Code;
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const vector = (items: readonly Code[]): Code => [unsigned(items.length), items];
const name = (text: string): Code => sized([...text].map((character) => character.charCodeAt(0)));

/** The part of the WebAssembly interface that is used here; Node's type declarations leave it out. */
declare const WebAssembly: {
  Memory: new (limits: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export interface Memory {
  buffer: ArrayBuffer;
}

export function createMemory(bytes: number): Memory {
  return new WebAssembly.Memory({ initial: Math.ceil(bytes / 65536) });
}

/** Compiles functions that share a memory, and returns those that have names. */
export function instantiate<Exports>(functions: readonly WasmFunction[], memory: Memory): Exports {
  const sections: [id: number, items: Code[]][] = [
    [
      1,
      functions.map(({ parameters = [], result }) => [
        0x60,
        vector(parameters),
        vector(result === undefined ? [] : [result]),
      ]),
    ],
    [2, [[name('host'), name('memory'), 0x02, 0x00, 0]]],
    [3, functions.map((_, index) => unsigned(index))],
    [7, functions.flatMap((each, index) => (each.name ? [[name(each.name), 0x00, unsigned(index)]] : []))],
    [10, functions.map(({ locals = [], body }) => sized([vector(locals.map((type) => [1, type])), body, 0x0b]))],
  ];
  const bytes = flatten([
    0x00,
    0x61,
    0x73,
    0x6d,
    1,
    0,
    0,
    0,
    sections.map(([id, items]) => [id, sized(vector(items))]),
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes)), { host: { memory } })
    .exports as Exports;
}
