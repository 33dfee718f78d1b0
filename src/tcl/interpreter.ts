import { InputError, type Location, withCommas } from '../base/diagnostics.js';
import { BREAK, CONTINUE, OK, Return, TclError, Unwind } from './errors.js';
import { type ParsedCommand, Parser, type Part, type Script } from './parser.js';
import { checkSize, itemsOf, SourceText, TclList, text, type Value } from './value.js';
import { Scopes } from './variables.js';

/** `name` is the word that the command was called by. */
export type Command = (interpreter: Interpreter, args: Value[], name: string) => Value;

/** What the interpreter may do outside itself. */
export interface Host {
  write(channel: 'stdout' | 'stderr', text: string): void;
  /** The text of a file that the script `from` asks for, and where it was found. */
  readFile(path: string, from: string): { content: string; file: string };
  /** Called for a command that does not exist. Undefined makes it an error. */
  unknown?(name: string, args: Value[]): Value | undefined;
  /** Told of an option that is accepted, as other tools have it, but is not obeyed. */
  warn?(code: string, message: string, help: string): void;
  /** Loop passes and procedure calls before the script counts as runaway. */
  stepLimit: number;
  /** Whether the script may write files and start programs, as one that the user chose to run may. */
  isTrusted?: boolean;
}

const DEEPEST_CALLS = 1000;
const TOO_DEEP = 'too many nested evaluations (infinite loop?)';

/** Evaluates Tcl 8.6 scripts. It has no commands of its own: `createInterpreter` adds the standard ones. */
export class Interpreter {
  readonly scopes = new Scopes();
  /** By absolute name, such as `::set`. */
  readonly commands = new Map<string, Command>();
  scriptFile = '';
  steps = 0;
  private current: ParsedCommand = { words: [], file: '<script>', line: 1 };
  private depth = 0;

  constructor(readonly host: Host) {}

  /** The place of the command that is running. */
  get location(): Location & { line: number } {
    return { file: this.current.file, line: this.current.line };
  }

  define(name: string, command: Command): void {
    this.commands.set(this.scopes.qualify(name), command);
  }

  /** The absolute name of the command that `name` calls, if any. */
  resolve(name: string): string | undefined {
    const path = this.scopes.frame.namespace.path;
    const candidates = name.startsWith('::') ? [name] : path ? [`${path}::${name}`, `::${name}`] : [`::${name}`];
    return candidates.find((candidate) => this.commands.has(candidate));
  }

  /** Parses once for a script that will run many times. */
  compile(source: Value): Script {
    if (!(source instanceof SourceText))
      return new Parser(text(source), this.current.file, this.current.line).parseScript();
    source.script ??= new Parser(source.written, source.file, source.line).parseScript();
    return source.script as Script;
  }

  evaluate(source: Value): Value {
    if (!(source instanceof TclList)) return this.run(this.compile(source));
    return source.length === 0 ? '' : this.call([...source.items]);
  }

  /** Runs a file's text, where `return` ends the file. */
  evaluateFile(content: string, file: string): Value {
    const outer = this.scriptFile;
    this.scriptFile = file;
    try {
      return this.asCall(() => this.run(new Parser(content, file, 1).parseScript()));
    } finally {
      this.scriptFile = outer;
    }
  }

  run(script: Script): Value {
    const outer = this.current;
    let result: Value = '';
    for (const command of script.commands) {
      this.current = command;
      try {
        const words: Value[] = [];
        for (const { parts, expands } of command.words) {
          const word = this.substitute(parts);
          if (expands) for (const item of itemsOf(word)) words.push(item);
          else words.push(word);
        }
        result = words.length === 0 ? '' : this.call(words);
      } catch (error) {
        this.current = outer;
        throw located(error, command);
      }
    }
    this.current = outer;
    if (script.error) throw script.error;
    return result;
  }

  call(words: Value[]): Value {
    const name = text(words[0]);
    const args = words.slice(1);
    const command = this.commands.get(this.resolve(name) ?? '');
    if (command) return command(this, args, name);
    const result = this.commands.has('::unknown')
      ? this.call(['::unknown', ...words])
      : this.host.unknown?.(name, args);
    if (result === undefined) throw new TclError(`invalid command name "${name}"`);
    return result;
  }

  substitute(parts: readonly Part[]): Value {
    if (parts.length === 1) return this.valueOf(parts[0]);
    let joined = '';
    for (const part of parts) {
      joined += text(this.valueOf(part));
      checkSize(joined.length, 'characters');
    }
    return joined;
  }

  /** Runs the body of a procedure or file: counts it against the limits, and ends any `return`. */
  asCall(body: () => Value): Value {
    this.step();
    if (this.depth >= DEEPEST_CALLS) throw new TclError(TOO_DEEP);
    this.depth++;
    try {
      return body();
    } catch (error) {
      if (error instanceof Return && --error.levels === 0) {
        if (error.outcome.code === OK) return error.value;
        throw error.outcome;
      }
      if (!(error instanceof Unwind) || (error.code !== BREAK && error.code !== CONTINUE)) throw error;
      throw Object.assign(new TclError(`invoked "${error.code === BREAK ? 'break' : 'continue'}" outside of a loop`), {
        at: error.at,
      });
    } finally {
      this.depth--;
    }
  }

  /** Forgets the calls in progress, for after an evaluation was stopped from outside. */
  reset(): void {
    this.scopes.frame = this.scopes.top;
    this.depth = this.steps = 0;
    this.scriptFile = '';
  }

  step(): void {
    if (++this.steps <= this.host.stepLimit) return;
    const message = `the script was stopped after ${withCommas(this.host.stepLimit)} loop passes and calls`;
    throw new InputError('runaway-script', message, 'look for a loop that never ends', this.location);
  }

  private valueOf(part: Part): Value {
    if (typeof part === 'string' || part instanceof SourceText) return part;
    if ('script' in part) return this.run(part.script);
    return this.scopes.get(part.variable, part.index && text(this.substitute(part.index)));
  }
}

/** V8 compiles a regular expression on first use, and with no stack left calls it invalid. So this uses none. */
function isStackOverflow(error: unknown): boolean {
  if (!(error instanceof RangeError || error instanceof SyntaxError)) return false;
  return error.message.includes('call stack') || error.message.includes('Stack overflow');
}

/** Gives an exception its place. Refused input becomes a Tcl error, but a limit is not for a script to catch. */
function located(error: unknown, { file, line }: ParsedCommand): unknown {
  let result = error;
  if (isStackOverflow(error)) result = new TclError(TOO_DEEP);
  else if (error instanceof RangeError) result = new TclError('a value is too large');
  else if (error instanceof InputError) {
    const { diagnostic } = error;
    if (diagnostic.file === undefined) Object.assign(diagnostic, { file, line });
    if (diagnostic.code === 'runaway-script' || diagnostic.code === 'limit-exceeded') return error;
    result = Object.assign(new TclError(error.message), { diagnostic });
  }
  if (result instanceof Unwind) result.at ??= { file, line };
  return result;
}
