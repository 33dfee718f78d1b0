import { InputError, quote } from '../../base/diagnostics.js';
import { PLAIN_NAME } from '../../base/text.js';

/** What a simulator or a flow is told beside the RTL's files. */
export interface Configuration {
  /** Where `` `include`` and `$readmemh` look, after the folder of the file that they are in. */
  includeDirs?: readonly string[];
  /** Macros, each with its text. */
  defines?: Readonly<Record<string, string | number>>;
  /** Of the top module, which must be named: a Verilog number, or a string in double quotes. */
  parameters?: Readonly<Record<string, string | number>>;
}

const LITERAL = /^(?:-?(?:\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+)?|\d*'s?[bodh][\da-fxz_]+)|"[^"\\\r\n]*")$/i;
const HOLDER = 'picowatt_holder';

function checkName(what: string, name: string): void {
  if (!PLAIN_NAME.test(name))
    throw new InputError('bad-option', `the ${what} ${quote(name)} has no plain Verilog name`, 'give it one');
}

/** Verilog to read before the RTL. */
export function definitions(defines: Configuration['defines'] = {}): string {
  const lines = Object.entries(defines).map(([name, text]) => {
    checkName('macro', name);
    if (/[\r\n]|\\$/.test(String(text)))
      throw new InputError('bad-option', `the macro ${quote(name)} has several lines`, 'define it in a file');
    return `\`define ${name} ${text}\n`;
  });
  return lines.join('');
}

/**
 * The Yosys commands that choose the top, and any Verilog that they need. Parameters are set by an instance, as a test
 * bench sets them, so that they have the sign and width that they would have there.
 */
export function elaboration(
  top: string | undefined,
  parameters: Configuration['parameters'] = {},
): { commands: string; verilog?: string } {
  if (top !== undefined) checkName('top module', top);
  const overrides = Object.entries(parameters).map(([name, value]) => {
    checkName('parameter', name);
    if (LITERAL.test(String(value))) return `.${name}(${value})`;
    const help = `write a number such as 8 or 8'hff, or a string in double quotes`;
    throw new InputError('bad-option', `the parameter ${quote(name)} cannot be ${quote(String(value))}`, help);
  });
  if (overrides.length === 0) return { commands: `hierarchy -check ${top ? `-top ${top}` : '-auto-top'}` };
  if (top === undefined)
    throw new InputError('bad-option', 'parameters are those of the top module, which is not named', 'pass --top');
  return {
    commands: `hierarchy -check -top ${HOLDER}; delete ${HOLDER}; hierarchy -auto-top; rename -top ${top}`,
    verilog: `module ${HOLDER}; ${top} #(${overrides.join(', ')}) top (); endmodule\n`,
  };
}

/** A complaint about that instance, in the user's terms. */
export function holderFault(message: string): InputError | undefined {
  if (!message.includes(HOLDER)) return undefined;
  const parameter = /parameter named '\\?([^']+)'/.exec(message)?.[1];
  return parameter === undefined
    ? new InputError('synthesis', 'the RTL has no module of the name that --top gives', 'check the name')
    : new InputError('synthesis', `the top module has no parameter ${quote(parameter)}`, 'check --parameter');
}

const VARIANT = /\\\$paramod(?:\$\w+)?\\([^\\\s]+)\S* /g;

/** Yosys spells a module's parameters into its name. This gives it the RTL's name, with a number where that is taken. */
export function withRtlModuleNames(netlist: string, usedWords: ReadonlySet<string>): string {
  const taken = new Set(Array.from(netlist.matchAll(/^module (\S+?) ?\(/gm), ([, name]) => name));
  const renamed = new Map<string, string>();
  return netlist.replace(VARIANT, (variant, base: string) => {
    if (!renamed.has(variant) && PLAIN_NAME.test(base)) {
      let name = base;
      for (let count = 1; taken.has(name) || (name !== base && usedWords.has(name)); count++) name = `${base}_${count}`;
      taken.add(name);
      renamed.set(variant, name);
    }
    return renamed.get(variant) ?? variant;
  });
}
