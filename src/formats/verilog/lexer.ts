import type { ByteSource } from '../../base/byte-source.js';
import { type InputError, quote } from '../../base/diagnostics.js';
import type { NameTable } from '../../base/names.js';
import { END_OF_FILE, Scanner } from '../../base/scanner.js';
import {
  BACKSLASH,
  byteSet,
  CLOSE_PAREN,
  DIGIT_0,
  DIGIT_9,
  DOLLAR,
  OPEN_PAREN,
  QUOTE,
  SPACE,
  STAR,
} from '../../base/text.js';

/** A token is one of these, `END_OF_FILE`, or the byte of a punctuation mark. */
export const NAME = 256;
export const KEYWORD = 257;
export const NUMBER = 258;
/** The part of a number from its apostrophe on, such as `'hff`. */
export const BASED = 259;
const STRING = 260;
const MACRO = 261;

const BACKTICK = 96;
const APOSTROPHE = 39;
const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const IN_NAME = byteSet(`${LETTERS}0123456789_$`).fill(1, 128);
const IN_BASED = byteSet(`${LETTERS}0123456789_?`);

const KEYWORDS =
  `module macromodule endmodule primitive endprimitive input output inout wire tri tri0 tri1 triand trior trireg
  wand wor uwire reg logic supply0 supply1 signed unsigned scalared vectored assign parameter localparam defparam specparam specify
  endspecify timeunit timeprecision always always_ff always_comb always_latch initial function task generate genvar integer real time
  if for case begin and nand or nor xor xnor not buf bufif0 bufif1 notif0 notif1 nmos pmos cmos tran tranif0 tranif1 pullup pulldown`.split(
    /\s+/,
  );
const LINE_DIRECTIVES = new Set([
  'timescale',
  'default_nettype',
  'pragma',
  'line',
  'begin_keywords',
  'unconnected_drive',
  'delay_mode_path',
]);
const BARE_DIRECTIVES = new Set(['celldefine', 'endcelldefine', 'resetall', 'end_keywords', 'nounconnected_drive']);

/** Verilog tokens, one ahead, with comments, attributes and conditional compilation dealt with. */
export class VerilogLexer extends Scanner {
  token = END_OF_FILE;
  /** Of a `NAME`, without the backslash of an escaped one. */
  name = -1;
  keyword = '';
  private readonly keywords: (string | undefined)[] = [];
  private readonly defined = new Set<string>();
  /** For each open `ifdef`: whether its current branch is compiled, and whether one has been. */
  private readonly conditions: { active: boolean; taken: boolean }[] = [];
  private inactive = false;

  constructor(
    source: ByteSource,
    readonly names: NameTable,
  ) {
    super(source);
    for (const keyword of KEYWORDS) this.keywords[names.internText(keyword)] = keyword;
    this.advance();
  }

  advance(): void {
    do this.token = this.scan();
    while ((this.token === MACRO && this.obeyDirective()) || (this.inactive && this.token !== END_OF_FILE));
    if (this.token === END_OF_FILE && this.conditions.length > 0) throw this.truncated('an `ifdef');
  }

  take(token: number): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  takeKeyword(keyword: string): boolean {
    return this.token === KEYWORD && this.keyword === keyword && this.take(KEYWORD);
  }

  expect(mark: number): void {
    if (!this.take(mark)) throw this.unexpected(`"${String.fromCharCode(mark)}"`);
  }

  expectName(what: string): number {
    const name = this.name;
    // These are keywords in SystemVerilog only, and older netlists use them as names.
    const isName =
      this.token === NAME || (this.token === KEYWORD && (this.keyword === 'logic' || this.keyword === 'uwire'));
    if (!isName) throw this.unexpected(what);
    this.advance();
    return name;
  }

  unexpected(wanted: string): InputError {
    if (this.token === END_OF_FILE) return this.truncated('a module');
    const found = this.token === STRING ? 'a string' : quote(this.text());
    const help =
      this.token === MACRO
        ? 'macros and `include are not expanded: preprocess the file, or pass each file with its own --netlist'
        : 'mend the line; only a gate-level netlist can be read, so RTL must be synthesised first, as --rtl does';
    return this.error('verilog-syntax', `expected ${wanted}, but found ${found}`, help);
  }

  private scan(): number {
    let first = this.skipSpaceAndComments();
    while (
      first === OPEN_PAREN &&
      this.bytes[this.position + 1] === STAR &&
      this.bytes[this.position + 2] !== CLOSE_PAREN
    ) {
      this.skipAttribute();
      first = this.skipSpaceAndComments();
    }
    if (first === END_OF_FILE) return first;
    const bytes = this.bytes;
    let position = this.position;
    let token = first;
    this.start = position++;
    if (first >= DIGIT_0 && first <= DIGIT_9) {
      while (IN_NAME[bytes[position]]) position++;
      token = NUMBER;
    } else if (IN_NAME[first] && first !== DOLLAR) {
      while (IN_NAME[bytes[position]]) position++;
      this.name = this.names.intern(bytes, this.start, position);
      const keyword = this.name < this.keywords.length ? this.keywords[this.name] : undefined;
      if (keyword) this.keyword = keyword;
      token = keyword ? KEYWORD : NAME;
    } else if (first === BACKSLASH && bytes[position] > SPACE) {
      while (bytes[position] > SPACE) position++;
      this.name = this.names.intern(bytes, this.start + 1, position);
      token = NAME;
    } else if (first === APOSTROPHE || first === BACKTICK) {
      while (IN_BASED[bytes[position]]) position++;
      token = first === BACKTICK ? MACRO : BASED;
    } else if (first === QUOTE) {
      this.readString();
      return STRING;
    }
    this.position = this.end = position;
    return token;
  }

  /** The digits of `8'h ff`, which may stand apart from their base. */
  takeDigits(): string {
    this.skipSpace();
    this.start = this.position;
    while (this.position < this.limit && IN_BASED[this.bytes[this.position]]) this.position++;
    this.end = this.position;
    return this.text();
  }

  private skipAttribute(): void {
    const opened = this.line;
    this.position += 2;
    for (let byte = this.skipSpace(); byte !== END_OF_FILE; byte = this.skipSpace()) {
      if (byte === QUOTE) this.readString();
      else if (this.bytes[++this.position] === CLOSE_PAREN && byte === STAR) {
        this.position++;
        return;
      }
    }
    throw this.truncated(`an attribute opened on line ${opened}`);
  }

  /** False for the use of a macro, which is left for the parser to refuse. */
  private obeyDirective(): boolean {
    const directive = this.text().slice(1);
    const argument = (): string => (this.scan() === END_OF_FILE ? '' : this.text());
    if (directive === 'ifdef' || directive === 'ifndef') {
      const active = !this.inactive && this.defined.has(argument()) === (directive === 'ifdef');
      this.conditions.push({ active, taken: active || this.inactive });
    } else if (directive === 'else' || directive === 'elsif' || directive === 'endif') {
      const open = this.conditions.at(-1);
      if (!open) throw this.error('verilog-syntax', `\`${directive} has no \`ifdef`, 'remove it, or add the `ifdef');
      if (directive === 'endif') this.conditions.pop();
      else {
        open.active = (directive === 'else' || this.defined.has(argument())) && !open.taken;
        open.taken ||= open.active;
      }
    } else if (directive === 'define' || directive === 'undef') {
      const macro = argument();
      if (!this.inactive) this.defined[directive === 'define' ? 'add' : 'delete'](macro);
      this.skipLine();
    } else if (LINE_DIRECTIVES.has(directive)) this.skipLine();
    else if (!BARE_DIRECTIVES.has(directive)) return false;
    this.inactive = this.conditions.at(-1)?.active === false;
    return true;
  }
}
