import { bucketByKey } from '../../base/int-list.js';
import { PLAIN_NAME } from '../../base/text.js';
import { NameForm, ROOT_SCOPE, type TraceHierarchy } from '../trace/hierarchy.js';
import type { ChangeSink } from '../trace/trace.js';
import { WRITER } from '../trace/writing.js';

const FIRST_CODE = 33;
const CODES = 94;
const UNITS = ['s', 'ms', 'us', 'ns', 'ps', 'fs'];

export function vcdCode(slot: number): string {
  let code = '';
  for (let rest = slot + 1; rest > 0; rest = Math.floor((rest - 1) / CODES))
    code += String.fromCharCode(FIRST_CODE + ((rest - 1) % CODES));
  return code;
}

/** A name cannot hold white space, and any but a plain one is escaped. */
function vcdName(name: string): string {
  return PLAIN_NAME.test(name) ? name : `\\${name.replace(/[\s\p{Cc}]/gu, '_')}`;
}

/** The declarations, for variables of one slot each. `tick` is a power of ten of seconds. */
export function* vcdHeader(hierarchy: TraceHierarchy, tick: number, type: 'wire 1' | 'real 64'): Generator<string> {
  const digits = Math.round(-Math.log10(tick));
  const unit = Math.ceil(digits / 3);
  yield `$version ${WRITER} $end\n$timescale ${10 ** (3 * unit - digits)}${UNITS[unit]} $end\n`;
  const scopeCount = hierarchy.scopeParent.length;
  const children = bucketByKey(hierarchy.scopeParent.view(), scopeCount);
  const variables = bucketByKey(hierarchy.variableScope.view(), scopeCount);
  // The complement of a scope stands for its end.
  for (const stack = [ROOT_SCOPE]; stack.length > 0; ) {
    const [scope] = stack.splice(-1);
    if (scope < 0) {
      yield '$upscope $end\n';
      continue;
    }
    if (scope !== ROOT_SCOPE) {
      yield `$scope module ${vcdName(hierarchy.names.text(hierarchy.scopeName.data[scope]))} $end\n`;
      stack.push(~scope);
    }
    for (const variable of variables.items.subarray(variables.start[scope], variables.start[scope + 1])) {
      const name = vcdName(hierarchy.names.text(hierarchy.variableName.data[variable]));
      const index =
        hierarchy.variableForm.data[variable] === NameForm.Plain ? '' : ` ${hierarchy.bitSuffix(variable, 0)}`;
      yield `$var ${type} ${vcdCode(hierarchy.variableSlot.data[variable])} ${name}${index} $end\n`;
    }
    for (let at = children.start[scope + 1] - 1; at >= children.start[scope]; at--) stack.push(children.items[at]);
  }
  yield '$enddefinitions $end\n';
}

/** Writes the changes of the slots that a hierarchy declares, at whole ticks. */
export class VcdWriter implements ChangeSink {
  private readonly codes: (string | undefined)[];
  private origin = 0;
  private time = 0;
  private written = -1;

  constructor(
    hierarchy: TraceHierarchy,
    private readonly write: (text: string) => void,
  ) {
    this.codes = new Array(hierarchy.slotCount).fill(undefined);
    for (const slot of hierarchy.variableSlot.view()) this.codes[slot] = `${vcdCode(slot)}\n`;
  }

  begin(origin: number): void {
    this.origin = origin;
  }

  advance(time: number): void {
    this.time = Math.round(time);
  }

  change(slot: number, value: number): void {
    const code = this.codes[slot];
    if (code === undefined) return;
    this.stamp();
    this.write('01xz'[value] + code);
  }

  pause(): void {
    this.stamp();
    this.write('$dumpoff $end\n');
  }

  resume(): void {
    this.stamp();
    this.write('$dumpon $end\n');
  }

  /** Writes the present time, if no change has. A trace ends with this. */
  stamp(): void {
    if (this.written < this.time) this.write(`#${this.origin + this.time}\n`);
    this.written = this.time;
  }
}
