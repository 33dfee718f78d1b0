import { BREAK, CONTINUE, choose, ERROR, OK, RETURN, Return, TclError, Unwind, wrongArguments } from '../errors.js';
import { compileExpression, evaluateExpression, holds } from '../expr.js';
import type { Command, Interpreter } from '../interpreter.js';
import { parseNumber, toInteger } from '../numbers.js';
import { Parser, type Script } from '../parser.js';
import { compileRegexp, globMatches } from '../patterns.js';
import { asScript, dictOf, itemsOf, list, SourceText, text, type Value, wordsOf } from '../value.js';
import { type CommandTable, command } from './define.js';

const CODE_NAMES = ['ok', 'error', 'return', 'break', 'continue'];

/** One pass of a loop: its result, `CONTINUE` or `BREAK`. */
export function runPass(interpreter: Interpreter, body: Script): Value | typeof BREAK | typeof CONTINUE {
  interpreter.step();
  try {
    return interpreter.run(body);
  } catch (error) {
    if (error instanceof Unwind && (error.code === BREAK || error.code === CONTINUE)) return error.code;
    throw error;
  }
}

function eachOf(collects: boolean): Command {
  const usage = 'varList list ?varList list ...? command';
  return command(usage, (interpreter, args, name) => {
    if (args.length % 2 === 0) throw wrongArguments(`${name} ${usage}`);
    const body = interpreter.compile(args[args.length - 1]);
    const sources: { names: string[]; items: readonly Value[]; length: number }[] = [];
    for (let index = 0; index + 1 < args.length; index += 2) {
      const items = itemsOf(args[index + 1]);
      sources.push({ names: wordsOf(args[index]), items, length: items.length });
    }
    if (sources.some(({ names }) => names.length === 0)) throw new TclError(`${name} varlist is empty`);
    const passes = Math.max(...sources.map(({ names, length }) => Math.ceil(length / names.length)));
    const results: Value[] = [];
    for (let pass = 0; pass < passes; pass++) {
      for (const { names, items, length } of sources) {
        names.forEach((variable, place) => {
          const index = pass * names.length + place;
          interpreter.scopes.set(variable, index < length ? items[index] : '');
        });
      }
      const result = runPass(interpreter, body);
      if (result === BREAK) break;
      if (collects && result !== CONTINUE) results.push(result);
    }
    return list(results);
  });
}

const ifCommand: Command = (interpreter, args) => {
  const word = (index: number): string | undefined => (index in args ? text(args[index]) : undefined);
  const missing = (what: string, index: number): TclError =>
    new TclError(`wrong # args: no ${what} "${word(index - 1) ?? 'if'}" argument`);
  const clauses: { condition?: Value; body: Value }[] = [];
  let index = 0;
  do {
    if (index >= args.length) throw missing('expression after', index);
    const condition = args[index++];
    if (word(index) === 'then') index++;
    if (index >= args.length) throw missing('script following', index);
    clauses.push({ condition, body: args[index++] });
  } while (word(index) === 'elseif' && ++index);
  if (word(index) === 'else' && ++index >= args.length) throw missing('script following', index);
  if (index < args.length) clauses.push({ body: args[index++] });
  if (index < args.length) throw new TclError('wrong # args: extra words after "else" clause in "if" command');
  const taken = clauses.find(
    ({ condition }) => condition === undefined || holds(interpreter, compileExpression(interpreter, condition)),
  );
  return taken ? interpreter.evaluate(taken.body) : '';
};

/** The items of a braced list of patterns and bodies, each still knowing its line. */
function placedItems(value: Value): readonly Value[] {
  const items = itemsOf(value);
  if (!(value instanceof SourceText) || typeof items[0] !== 'string') return items;
  let offset = 0;
  let line = value.line;
  value.items = items.map(text).map((item) => {
    for (const found = value.text.indexOf(item, offset); offset < found; offset++)
      if (value.text[offset] === '\n') line++;
    return new SourceText(item, item, value.file, line);
  });
  return value.items;
}

const switchCommand = command('?-option ...? string ?pattern body ...? ?default body?', (interpreter, args) => {
  let mode = '-exact';
  let nocase = false;
  let matchVariable: string | undefined;
  let index = 0;
  while (index < args.length - 2 && text(args[index])[0] === '-') {
    const option = choose(text(args[index++]), ['-exact', '-glob', '-matchvar', '-nocase', '-regexp', '--']);
    if (option === '--') break;
    if (option === '-nocase') nocase = true;
    else if (option === '-matchvar') matchVariable = text(args[index++]);
    else mode = option;
  }
  if (index + 1 >= args.length) throw wrongArguments('switch ?-option ...? string ?pattern body ...? ?default body?');
  const subject = text(args[index++]);
  const cases = index === args.length - 1 ? placedItems(args[index]) : args.slice(index);
  if (cases.length % 2 === 1) throw new TclError('extra switch pattern with no body');
  const fold = (value: string): string => (nocase ? value.toLowerCase() : value);
  const matches = (pattern: string): boolean => {
    if (mode !== '-regexp')
      return mode === '-glob' ? globMatches(fold(pattern), fold(subject)) : fold(pattern) === fold(subject);
    const [match] = subject.matchAll(compileRegexp(pattern, { nocase }));
    if (match && matchVariable) interpreter.scopes.set(matchVariable, list(Array.from(match, (group) => group ?? '')));
    return match !== undefined;
  };
  for (let at = 0; at < cases.length; at += 2) {
    if (!(at === cases.length - 2 && text(cases[at]) === 'default') && !matches(text(cases[at]))) continue;
    while (at < cases.length && text(cases[at + 1]) === '-') at += 2;
    if (at >= cases.length) throw new TclError(`no body specified for pattern "${text(cases[at - 2])}"`);
    return interpreter.evaluate(cases[at + 1]);
  }
  return '';
});

function completionCode(value: Value): number {
  const named = CODE_NAMES.indexOf(text(value));
  if (named >= 0 || typeof parseNumber(text(value)) === 'bigint') return named >= 0 ? named : toInteger(value);
  throw new TclError(`bad completion code "${text(value)}": must be ok, error, return, break, continue, or an integer`);
}

function failure(message: Value, errorCode: Value = 'NONE'): TclError {
  return Object.assign(new TclError(text(message)), { errorCode });
}

const returnCommand: Command = (_, args) => {
  const value = args.length % 2 === 1 ? args[args.length - 1] : '';
  const given = dictOf(list(args.slice(0, args.length & ~1))).entries;
  const options = new Map([...dictOf(given.get('-options') ?? '').entries, ...given]);
  const code = completionCode(options.get('-code') ?? 'ok');
  const levels = toInteger(options.get('-level') ?? '1') + (code === RETURN ? 1 : 0);
  const outcome =
    code === ERROR ? failure(value, options.get('-errorcode')) : new Unwind(code === RETURN ? OK : code, value);
  if (levels <= 0 && code === OK) return value;
  throw levels <= 0 ? outcome : new Return(outcome, levels);
};

function attempt(interpreter: Interpreter, script: Value): Unwind {
  try {
    return new Unwind(OK, interpreter.evaluate(script));
  } catch (error) {
    if (!(error instanceof Unwind)) throw error;
    if (error instanceof TclError) {
      interpreter.scopes.set('::errorInfo', error.message);
      interpreter.scopes.set('::errorCode', error.errorCode);
    }
    return error;
  }
}

function store(interpreter: Interpreter, ending: Unwind, [resultName, optionsName]: readonly Value[]): void {
  if (resultName !== undefined) interpreter.scopes.set(text(resultName), ending.value);
  if (optionsName === undefined) return;
  const outcome = ending instanceof Return ? ending.outcome : ending;
  const options: Value[] = [
    '-code',
    String(outcome.code),
    '-level',
    String(ending instanceof Return ? ending.levels : 0),
  ];
  if (outcome instanceof TclError) options.push('-errorcode', outcome.errorCode, '-errorinfo', outcome.message);
  interpreter.scopes.set(text(optionsName), list(options));
}

const tryCommand = command('body ?handler ...? ?finally script?', (interpreter, [body, ...clauses]) => {
  const handlers: Value[][] = [];
  let cleanup: Value | undefined;
  for (let index = 0; index < clauses.length; ) {
    const kind = choose(text(clauses[index]), ['finally', 'on', 'trap'], 'handler type');
    const clause = [kind, ...clauses.slice(index + 1, index + (kind === 'finally' ? 2 : 4))];
    if (clause.length < (kind === 'finally' ? 2 : 4)) throw new TclError(`wrong # args to ${kind} clause`);
    if (kind === 'finally') cleanup = clause[1];
    else handlers.push(clause);
    index += clause.length;
  }
  const first = attempt(interpreter, body);
  const handler = handlers.findIndex(([kind, wanted]) =>
    kind === 'on'
      ? completionCode(wanted) === first.code
      : first instanceof TclError && wordsOf(wanted).every((word, place) => word === wordsOf(first.errorCode)[place]),
  );
  let ending = first;
  if (handler >= 0) {
    store(interpreter, first, itemsOf(handlers[handler][2]));
    ending = attempt(interpreter, handlers.slice(handler).find((clause) => text(clause[3]) !== '-')?.[3] ?? '');
  }
  if (cleanup !== undefined) interpreter.evaluate(cleanup);
  if (ending.code !== OK) throw ending;
  return ending.value;
});

function loop(interpreter: Interpreter, test: Value, body: Value, next?: Value): Value {
  const condition = compileExpression(interpreter, test);
  const script = interpreter.compile(body);
  const advance = next === undefined ? undefined : interpreter.compile(next);
  while (holds(interpreter, condition) && runPass(interpreter, script) !== BREAK) if (advance) interpreter.run(advance);
  return '';
}

export const CONTROL_COMMANDS: CommandTable = {
  if: ifCommand,
  switch: switchCommand,
  return: returnCommand,
  try: tryCommand,
  foreach: eachOf(false),
  lmap: eachOf(true),
  while: command('test command', (interpreter, [test, body]) => loop(interpreter, test, body)),
  for: command('start test next command', (interpreter, [start, test, next, body]) => {
    interpreter.evaluate(start);
    return loop(interpreter, test, body, next);
  }),
  break: command('', () => {
    throw new Unwind(BREAK);
  }),
  continue: command('', () => {
    throw new Unwind(CONTINUE);
  }),
  error: command('message ?errorInfo? ?errorCode?', (_, [message, , errorCode]) => {
    throw failure(message, errorCode);
  }),
  throw: command('type message', (_, [errorCode, message]) => {
    throw failure(message, errorCode);
  }),
  catch: command('script ?resultVarName? ?optionVarName?', (interpreter, [script, ...names]) => {
    const ending = attempt(interpreter, script);
    store(interpreter, ending, names);
    return String(ending.code);
  }),
  eval: command('arg ?arg ...?', (interpreter, args) => interpreter.evaluate(asScript(args))),
  expr: command('arg ?arg ...?', (interpreter, args) => evaluateExpression(interpreter, asScript(args))),
  subst: command('?-nobackslashes? ?-nocommands? ?-novariables? string', (interpreter, args) => {
    const off = args
      .slice(0, -1)
      .map((option) => choose(text(option), ['-nobackslashes', '-nocommands', '-novariables']));
    const allowed = {
      backslashes: !off.includes('-nobackslashes'),
      commands: !off.includes('-nocommands'),
      variables: !off.includes('-novariables'),
    };
    const { file, line } = interpreter.location;
    return interpreter.substitute(new Parser(text(args[args.length - 1]), file, line).parseParts(() => false, allowed));
  }),
};
