import { InputError, plural, quote, type Warnings, withCommas } from '../base/diagnostics.js';
import type { IntMap } from '../base/int-map.js';
import { type Design, FIRST_NET, NONE, type ScopeId } from '../design/design.js';
import { findChild, findInstance, findSignal } from '../design/lookup.js';
import { ROOT_SCOPE, type TraceHierarchy, unescapeName } from '../formats/trace/hierarchy.js';
import type { Trace } from '../formats/trace/trace.js';
import { matchTrace, type TraceMatch } from './match.js';
import { type MatchTarget, targetOf } from './target.js';

const CANDIDATES = 4;
const CLEAR_LEAD = 16;

/** Matches a trace to the design at the scope given, or else at the one that fits best. */
export function chooseScope(
  design: Design,
  { hierarchy, file }: Trace,
  given: string | undefined,
  warnings: Warnings,
  target = targetOf(design),
): TraceMatch {
  const nets = design.firstUnnamedNet - FIRST_NET;
  const describe = ({ root, matchedNets }: TraceMatch): string =>
    `${quote(pathOf(hierarchy, root))} matches ${withCommas(matchedNets)} of ${plural(nets, 'net')}`;
  const root = given === undefined ? NONE : findScope(hierarchy, given, target.separator);
  const chosen = root === NONE ? undefined : matchTrace(design, hierarchy, root, target);
  if (chosen && chosen.matchedNets * 2 > nets) return chosen;
  const [best, ...others] = rankScopes(design, hierarchy, target);
  const advice =
    best && given !== undefined
      ? `${describe(best)}; pass --scope ${pathOf(hierarchy, best.root)}, or leave --scope out`
      : undefined;
  if (chosen && chosen.matchedNets > 0) {
    if (best && best.matchedNets > chosen.matchedNets)
      warnings.add('better-scope', `the scope ${describe(chosen)}`, advice, { file });
    return chosen;
  }
  const top = quote(target.title);
  const wrongFile = `check that the trace is of ${top}, and that the simulation dumped it`;
  if (given !== undefined) {
    const message = chosen
      ? `nothing in the scope ${quote(given)} matches a net of ${top}`
      : `the trace has no scope ${quote(given)}`;
    throw new InputError(
      chosen ? 'scope-mismatch' : 'scope-not-found',
      message,
      advice ?? `no other scope matches either; ${wrongFile}`,
      { file },
    );
  }
  if (!best)
    throw new InputError('scope-not-found', `no scope of the trace matches any net of ${top}`, wrongFile, { file });
  const rival = others.find(
    (other) => other.matchedNets === best.matchedNets && !encloses(hierarchy, other.root, best.root),
  );
  if (!rival) return best;
  const message = `the scope ${describe(best)}, and so does ${quote(pathOf(hierarchy, rival.root))}`;
  throw new InputError('scope-ambiguous', message, 'pass the one that you mean with --scope', { file });
}

export function pathOf(hierarchy: TraceHierarchy, scope: number): string {
  return hierarchy.scopePath(scope) || '/';
}

function encloses(hierarchy: TraceHierarchy, outer: number, inner: number): boolean {
  let at = inner;
  while (at > outer) at = hierarchy.scopeParent.data[at];
  return at === outer;
}

/** Takes a path with `/` or `.` between its parts; names may hold either. */
export function findScope(hierarchy: TraceHierarchy, path: string, separator = '/'): number {
  const wanted = unescapeName(path.replace(/\s+(?=[/.]|$)/g, '')).replace(/^[/.]|\/$/g, '');
  if (wanted === '') return ROOT_SCOPE;
  // For each scope on the way: where the rest of the path starts.
  const rests = new Map([[ROOT_SCOPE, 0]]);
  for (let scope = 1; scope < hierarchy.scopeParent.length; scope++) {
    const from = rests.get(hierarchy.scopeParent.data[scope]);
    if (from === undefined) continue;
    const name = hierarchy.names.text(hierarchy.scopeName.data[scope]);
    if (!wanted.startsWith(name, from)) continue;
    if (from + name.length === wanted.length) return scope;
    if (`/.${separator}`.includes(wanted[from + name.length])) rests.set(scope, from + name.length + 1);
  }
  return NONE;
}

/** Best first. Counts the top's names in every scope, which is cheap, and matches in full only at the leaders. */
function rankScopes(design: Design, hierarchy: TraceHierarchy, target: MatchTarget): TraceMatch[] {
  const [{ scope: top, prefix }] = target.blocks;
  const starts = prefix.length === 0 ? [''] : target.joiners.map((joiner) => prefix.join(joiner) + joiner);
  const scores = new Int32Array(hierarchy.scopeParent.length);
  const cached = (exact: IntMap, test: (name: string) => boolean): ((id: number) => boolean) => {
    const known = new Int8Array(hierarchy.names.size);
    return (id) => {
      if (known[id] !== 0) return known[id] > 0;
      const own = prefix.length === 0 ? design.names.findFrom(hierarchy.names, id) : NONE;
      known[id] =
        (own !== NONE && exact.get(own) !== NONE) || starts.some((start) => test(start + hierarchy.names.text(id)))
          ? 1
          : -1;
      return known[id] > 0;
    };
  };
  const { signalByName, instanceByName } = design.scopeBlock[top].module;
  const isSignal = cached(
    signalByName,
    (name) => findSignal(design, top, name) !== NONE || findSignal(design, top, name.replace(/\[\d+\]$/, '')) !== NONE,
  );
  const isMember = cached(
    instanceByName,
    (name) => findInstance(design, top, name) !== NONE || findChild(design, top, name) !== NONE,
  );
  for (let variable = 0; variable < hierarchy.variableScope.length; variable++) {
    if (isSignal(hierarchy.variableName.data[variable]))
      scores[hierarchy.variableScope.data[variable]] += hierarchy.width(variable);
  }
  for (let scope = 1; scope < scores.length; scope++)
    if (isMember(hierarchy.scopeName.data[scope])) scores[hierarchy.scopeParent.data[scope]]++;
  const leaders: number[] = [];
  scores.forEach((score, scope) => {
    if (score === 0 || (leaders.length === CANDIDATES && score <= scores[leaders[CANDIDATES - 1]])) return;
    leaders.push(scope);
    leaders.sort((a, b) => scores[b] - scores[a]).splice(CANDIDATES);
  });
  // Where every name has changed, only a full match can tell, and the design is likely to be near the top.
  if (leaders.length === 0) leaders.push(...scores.subarray(0, CANDIDATES).keys());
  const first = matchTrace(design, hierarchy, leaders[0], target);
  // Beside a scope that has most of the design, one with a small part of its score cannot come first.
  const isClear = first.matchedNets * 2 > design.firstUnnamedNet - FIRST_NET;
  const rivals = leaders.slice(1).filter((scope) => !isClear || scores[scope] * CLEAR_LEAD >= scores[leaders[0]]);
  const matches = [first, ...rivals.map((scope) => matchTrace(design, hierarchy, scope, target))];
  const isPartOfRival = ({ root, matchedNets }: TraceMatch): boolean =>
    matches.some((other) => other.matchedNets >= matchedNets && isBlockOf(design, top, hierarchy, other.root, root));
  // A test bench repeats the names of the ports, so of equals the inner scope is the design; but so may a block.
  return matches
    .filter((match) => match.matchedNets > 0 && !isPartOfRival(match))
    .sort((a, b) => b.matchedNets - a.matchedNets || b.root - a.root);
}

/** Whether `inner` is one of the design's own blocks, by its path and its signals, if `outer` is the design. */
function isBlockOf(design: Design, top: ScopeId, hierarchy: TraceHierarchy, outer: number, inner: number): boolean {
  if (inner === outer || !encloses(hierarchy, outer, inner)) return false;
  const path: string[] = [];
  for (let at = inner; at !== outer; at = hierarchy.scopeParent.data[at])
    path.unshift(hierarchy.names.text(hierarchy.scopeName.data[at]));
  const block = path.reduce((scope, name) => (scope === NONE ? NONE : findChild(design, scope, name)), top);
  if (block === NONE) return false;
  for (let variable = 0; variable < hierarchy.variableScope.length; variable++) {
    if (hierarchy.variableScope.data[variable] !== inner) continue;
    const name = hierarchy.names.text(hierarchy.variableName.data[variable]);
    if (findSignal(design, top, name) !== NONE && findSignal(design, block, name) === NONE) return false;
  }
  return true;
}
