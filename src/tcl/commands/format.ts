import { unicodeEscape } from '../../base/text.js';
import { TclError } from '../errors.js';
import { formatNumber, toBigInt, toDouble, toInteger } from '../numbers.js';
import { checkSize, list, text, type Value } from '../value.js';
import { type CommandTable, command } from './define.js';

const SPECIFIER = /%(?:(\d+)\$)?([-+ 0#]*)(\*|\d+)?(?:\.(\*|\d*))?(ll|l|h)?([\s\S]?)/g;
const RADIXES: Record<string, [radix: number, prefix: string]> = {
  d: [10, ''],
  i: [10, ''],
  u: [10, ''],
  o: [8, '0'],
  x: [16, '0x'],
  X: [16, '0x'],
  b: [2, '0b'],
};

/** The value times 10^places, rounded exactly and half to even, as C does and `toFixed` does not. */
function scaledDigits(value: number, places: number): string {
  let shift = 0n;
  let whole = value;
  for (; !Number.isInteger(whole); whole *= 2) shift++;
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(0, places));
  const denominator = (10n ** BigInt(Math.max(0, -places))) << shift;
  const quotient = numerator / denominator;
  const twiceRest = 2n * (numerator % denominator);
  return String(
    twiceRest > denominator || (twiceRest === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient,
  );
}

function withPoint(digits: string, places: number): string {
  const padded = digits.padStart(places + 1, '0');
  return places === 0 ? padded : `${padded.slice(0, -places)}.${padded.slice(-places)}`;
}

/** C's %f, %e and %g, for a finite value that is not negative. */
function formatDouble(value: number, style: string, precision: number, keepZeros = false): string {
  if (style === 'f') return withPoint(scaledDigits(value, precision), precision);
  const places = style === 'g' ? Math.max(1, precision) - 1 : precision;
  let exponent = Number(value.toExponential().split('e')[1]);
  if (scaledDigits(value, places - exponent).length > places + 1) exponent++;
  const isPlain = style === 'g' && exponent >= -4 && exponent <= places;
  const body = withPoint(scaledDigits(value, places - exponent), isPlain ? places - exponent : places);
  const trimmed = style === 'g' && !keepZeros && body.includes('.') ? body.replace(/\.?0*$/, '') : body;
  return isPlain ? trimmed : `${trimmed}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

/** The sign or prefix, and the digits, which zero padding goes between. */
function convert(
  value: Value,
  style: string,
  flags: string,
  precision: number | undefined,
  size: string | undefined,
): [string, string] {
  const sign = (negative: boolean): string =>
    negative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  if (style === 's') return ['', text(value).slice(0, precision)];
  if (style === 'c') return ['', String.fromCodePoint(toInteger(value) & 0xfffff)];
  if ('feEgG'.includes(style)) {
    const number = toDouble(value);
    const body = Number.isFinite(number)
      ? formatDouble(Math.abs(number), style.toLowerCase(), precision ?? 6, flags.includes('#'))
      : 'inf';
    return [sign(number < 0 || Object.is(number, -0)), style < 'a' ? body.toUpperCase() : body];
  }
  if (!Object.hasOwn(RADIXES, style)) throw new TclError(`bad field specifier "${style}"`);
  const [radix, prefix] = RADIXES[style];
  const isSigned = style === 'd' || style === 'i' || size === 'll';
  const whole =
    size === 'll'
      ? toBigInt(value)
      : (isSigned ? BigInt.asIntN : BigInt.asUintN)(size === 'h' ? 16 : 64, toBigInt(value));
  const digits = (whole < 0n ? -whole : whole).toString(radix).padStart(precision ?? 0, '0');
  const lead = (isSigned ? sign(whole < 0n) : '') + (flags.includes('#') ? prefix : '');
  return style === 'X' ? [lead.toUpperCase(), digits.toUpperCase()] : [lead, digits];
}

function format(template: string, values: Value[]): string {
  let next = 0;
  return template.replace(
    SPECIFIER,
    (whole, position?: string, flags = '', width?: string, precision?: string, size?: string, style = '') => {
      if (whole === '%%') return '%';
      if (position) next = Number(position) - 1;
      const take = (): Value => {
        if (next >= 0 && next < values.length) return values[next++];
        throw new TclError(
          position ? '"%n$" argument index out of range' : 'not enough arguments for all format specifiers',
        );
      };
      const columns = width === '*' ? toInteger(take()) : Number(width ?? 0);
      const places =
        precision === undefined ? undefined : Math.max(0, precision === '*' ? toInteger(take()) : Number(precision));
      checkSize(Math.abs(columns) + (places ?? 0) * 1000, 'characters');
      const value = take();
      if (style === '') throw new TclError('format string ended in middle of field specifier');
      const [lead, body] = convert(value, style, flags, places, size);
      if (flags.includes('-') || columns < 0) return (lead + body).padEnd(Math.abs(columns));
      return flags.includes('0') ? lead + body.padStart(columns - lead.length, '0') : (lead + body).padStart(columns);
    },
  );
}

const SCAN_FIELD = /\s+|%%|%(\*?)(\d*)[lhL]*(\[\^?\]?[^\]]*\]|[\s\S]?)|[\s\S]/g;
const FLOAT_FIELD = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i;
const SCAN_PATTERNS: Record<string, RegExp> = {
  d: /^[-+]?\d+/,
  u: /^\d+/,
  i: /^[-+]?(?:0x[\da-f]+|0[0-7]*|\d+)/i,
  o: /^[0-7]+/,
  x: /^(?:0x)?[\da-f]+/i,
  b: /^[01]+/,
  s: /^\S+/,
  c: /^[\s\S]/,
  f: FLOAT_FIELD,
  e: FLOAT_FIELD,
  g: FLOAT_FIELD,
  n: /^/,
};

/** For a set such as `^a-z`. Tcl takes a range in either order. */
function runOf(set: string): RegExp {
  const negation = set.startsWith('^') ? '^' : '';
  const members = set
    .slice(negation.length)
    .replace(/(.)(?:-(.))?/gs, (_, from: string, to = from) => [from, to].sort().map(unicodeEscape).join('-'));
  return new RegExp(`^[${negation}${members}]+`);
}

function scanned(style: string, found: string): string {
  if (style === 'c') return String(found.charCodeAt(0));
  if ('feg'.includes(style)) return formatNumber(Number(found));
  if (style === 'd' || style === 'u') return String(BigInt(found));
  if ('oxb'.includes(style)) return String(BigInt(`0${style}${found.replace(/^0x/i, '')}`));
  return style === 'i' ? String(toBigInt(found)) : found;
}

/** One entry a conversion, undefined from the first that fails; and whether the input ran out before any. */
function scan(input: string, template: string): { fields: (string | undefined)[]; ranOut: boolean } {
  const fields: (string | undefined)[] = [];
  let at = 0;
  let failed = false;
  const skipSpace = (): void => {
    while (!failed && /\s/.test(input[at] ?? '')) at++;
  };
  for (const [piece, suppressed, width, style] of template.matchAll(SCAN_FIELD)) {
    if (style === undefined) {
      if (/\s/.test(piece)) skipSpace();
      else if (!failed && input[at] === piece[0]) at++;
      else failed = true;
      continue;
    }
    const pattern = style.length > 1 ? runOf(style.slice(1, -1)) : SCAN_PATTERNS[style.toLowerCase()];
    if (!pattern) throw new TclError(`bad scan conversion character "${style}"`);
    if (style.length === 1 && style !== 'c' && style !== 'n') skipSpace();
    const found: string | undefined = failed
      ? undefined
      : pattern.exec(input.slice(at, width ? at + Number(width) : undefined))?.[0];
    failed = found === undefined;
    at += found?.length ?? 0;
    if (!suppressed)
      fields.push(found === undefined ? found : style === 'n' ? String(at) : scanned(style.toLowerCase(), found));
  }
  return { fields, ranOut: failed && at >= input.length && fields[0] === undefined };
}

export const FORMAT_COMMANDS: CommandTable = {
  format: command('formatString ?arg ...?', (_, [template, ...values]) => format(text(template), values)),
  scan: command('string format ?varName ...?', ({ scopes }, [input, template, ...names]) => {
    const { fields, ranOut } = scan(text(input), text(template));
    if (names.length === 0) return ranOut ? '' : list(fields.map((field) => field ?? ''));
    if (names.length > fields.length) throw new TclError('variable is not assigned by any conversion specifiers');
    if (names.length < fields.length) throw new TclError('different numbers of variable names and field specifiers');
    for (const [index, field] of fields.entries()) if (field !== undefined) scopes.set(text(names[index]), field);
    return String(ranOut ? -1 : fields.filter((field) => field !== undefined).length);
  }),
};
