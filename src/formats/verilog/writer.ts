import type { NameTable } from '../../base/names.js';
import { PLAIN_NAME } from '../../base/text.js';
import {
  BIT_ONE,
  BIT_ZERO,
  INPUT,
  OUTPUT,
  POSITIONAL,
  SUPPLY,
  type VerilogModule,
  type VerilogPort,
} from './module.js';

/** Verilog's reserved words, and those of SystemVerilog, which many tools read netlists as. */
const RESERVED = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const constraint
  context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge else end endcase
  endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive
  endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect export extends extern final
  first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone
  ignore_bins illegal_bins implements implies import incdir include initial inout input inside instance int integer
  interconnect interface intersect join join_any join_none large let liblist library local localparam logic longint
  macromodule matches medium modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1
  null or output package packed parameter pmos posedge primitive priority program property protected pull0 pull1 pulldown
  pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on
  release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with
  scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam static string strong strong0
  strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision
  timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until
  until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with
  within wor xnor xor`.split(/\s+/),
);
const DIRECTIONS = ['wire', 'input', 'output', 'inout'];

/** A name as Verilog takes it: escaped, unless it is a plain word. */
function verilogName(name: string): string {
  return PLAIN_NAME.test(name) && !RESERVED.has(name) ? name : `\\${name} `;
}

/**
 * Structural Verilog, in pieces, with the names, order and hierarchy of the modules given.
 * Comments, attributes and parameters are not in a `VerilogModule`, and so are not written.
 */
export function* writeVerilog(names: NameTable, modules: Iterable<VerilogModule>): Generator<string> {
  for (const module of modules) yield* new ModuleWriter(names, module).write();
}

class ModuleWriter {
  constructor(
    private readonly names: NameTable,
    private readonly module: VerilogModule,
  ) {}

  *write(): Generator<string> {
    const module = this.module;
    const ports = module.ports.map((port) => `\n  ${this.listed(port)}`).join(',');
    yield `module ${this.name(module.name)} (${ports}\n);\n`;
    const pairs = module.assignments.view();
    const supplyTies = new Map<number, number>();
    const isSupplyTie = (at: number): boolean =>
      pairs[at + 1] < 0 && (module.signalFlags.data[module.signalOf(pairs[at])] & SUPPLY) !== 0;
    for (let at = 0; at < pairs.length; at += 2)
      if (isSupplyTie(at)) supplyTies.set(module.signalOf(pairs[at]), pairs[at + 1]);
    for (let signal = 0; signal < module.signalName.length; signal++) {
      const range = module.isBus(signal)
        ? `[${module.signalLeft.data[signal]}:${module.signalRight.data[signal]}] `
        : '';
      const declared = `${range}${this.name(module.signalName.data[signal])};\n`;
      const direction = module.signalFlags.data[signal] & (INPUT | OUTPUT);
      const tie = supplyTies.get(signal);
      if (direction !== 0 || tie === undefined) yield `  ${DIRECTIONS[direction]} ${declared}`;
      if (tie !== undefined) yield `  supply${tie === BIT_ONE ? 1 : 0} ${declared}`;
    }
    for (let member = 0; member < module.instanceName.length; member++) {
      const array = module.arrayMembers.get(member);
      if (array && array.place > 0) continue;
      const name = array ? this.arrayName(member, array.count) : this.name(module.instanceName.data[member]);
      yield `  ${this.name(module.instanceType.data[member])} ${name} (${this.connections(member)});\n`;
    }
    for (let at = 0; at < pairs.length; at += 2) {
      if (isSupplyTie(at)) continue;
      const [target, source] = [at, at + 1].map((side) => this.bits(pairs.subarray(side, side + 1)));
      const isSwitch = module.switchedAssignments.has(at);
      yield isSwitch ? `  tran (${target}, ${source});\n` : `  assign ${target} = ${source};\n`;
    }
    yield 'endmodule\n\n';
  }

  private name(id: number): string {
    return verilogName(this.names.text(id));
  }

  private listed(port: VerilogPort): string {
    const [name, bits] = [this.name(port.name), this.bits(port.bits)];
    return name === bits ? name : `.${name}(${bits})`;
  }

  /** The reader names each member of an array after the array and its index. */
  private arrayName(first: number, count: number): string {
    const [left, right] = [first, first + count - 1].map((member) =>
      this.names.text(this.module.instanceName.data[member]),
    );
    const open = left.lastIndexOf('[');
    return `${verilogName(left.slice(0, open))} [${left.slice(open + 1, -1)}:${right.slice(open + 1, -1)}]`;
  }

  private connections(member: number): string {
    return this.module
      .connectionsOf(member)
      .map(({ name, bits }) => (name === POSITIONAL ? this.bits(bits) : `.${this.name(name)}(${this.bits(bits)})`))
      .join(', ');
  }

  /** Runs of bits become names, part selects and literals. */
  private bits(bits: ArrayLike<number>): string {
    const module = this.module;
    const parts: string[] = [];
    for (let at = 0; at < bits.length; ) {
      const first = bits[at];
      if (first < 0) {
        let digits = '';
        for (; bits[at] < 0; at++) digits += bits[at] === BIT_ZERO ? '0' : bits[at] === BIT_ONE ? '1' : 'z';
        parts.push(`${digits.length}'b${digits}`);
        continue;
      }
      const signal = module.signalOf(first);
      const end = module.signalFirstBit.data[signal] + module.width(signal);
      let length = 1;
      while (bits[at + length] === first + length && first + length < end) length++;
      at += length;
      const name = this.name(module.signalName.data[signal]);
      const [left, right] = [module.indexOf(signal, first), module.indexOf(signal, first + length - 1)];
      parts.push(length === module.width(signal) ? name : `${name}[${length === 1 ? left : `${left}:${right}`}]`);
    }
    return parts.length > 1 ? `{${parts.join(', ')}}` : (parts[0] ?? '');
  }
}
