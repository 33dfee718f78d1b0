import type { Input } from '../base/byte-source.js';
import { NameTable } from '../base/names.js';
import { limitThreads } from '../base/threads.js';
import { defaultLibraryFiles } from '../design/default-library.js';
import type { Design } from '../design/design.js';
import { LibrarySet } from '../design/library-set.js';
import { link, type Netlist } from '../design/link.js';
import { type Synthesised, synthesize } from '../design/synthesis/synthesize.js';
import { readLiberty } from '../formats/liberty/library.js';
import { type ScannedFile, scanWhile } from '../formats/liberty/scan-ahead.js';
import { readVerilog } from '../formats/verilog/reader.js';
import { invalid } from './checks.js';
import { linksAlike } from './incremental/likeness.js';
import { logicOfSwaps, SwapList, withCells } from './incremental/swaps.js';
import type { Observers, PipelineOptions } from './options.js';
import { Stage } from './stage.js';

/** The first steps of a pipeline: from libraries, RTL and netlists to a linked design. */
export class Linker {
  /** Set by a script, in place of the one that the options give. */
  design: Design | undefined;
  readonly swaps = new SwapList();
  /** One stage for each list of libraries, so that a caller who keeps the list can come back to that corner. */
  private readonly libraryStages = new WeakMap<readonly Input[], Stage<LibrarySet>>();
  protected readonly linking = {
    libraries: new Stage<LibrarySet>(),
    synthesis: new Stage<Synthesised | undefined>(),
    netlist: new Stage<Netlist>(),
    link: new Stage<{ netlist: Netlist; top: string | undefined; linked: Design }>(),
    cells: new Stage<{ design: Design; changedLogic: string }>(),
  };

  constructor(
    public options: PipelineOptions,
    readonly observers: Observers,
  ) {}

  /** As the netlist, the swaps and the order of the libraries have it. */
  linkNetlist(): Design {
    if (this.design) return this.atCorner(this.design);
    const { linking, swaps } = this;
    const { linked, libraries } = this.linkAsWritten();
    return linking.cells.run([linked, libraries, swaps.revision], (warnings) => {
      const design = withCells(linked, libraries, swaps.cells);
      libraries.warnOfShadowedCells(design.types, warnings);
      return { design, changedLogic: logicOfSwaps(linked, design, swaps.cells) };
    }).design;
  }

  /** A script's design, with the libraries of a corner if the options have any. */
  private atCorner(linked: Design): Design {
    const { lib, libraries = lib ? this.readLibraries() : linked.libraries } = this.options;
    return this.linking.cells.run([linked, libraries], () => {
      if (!linksAlike(linked, linked, libraries))
        throw invalid(
          "the corner's libraries do not have the cells, pins and functions that the design was linked with",
          'give every corner a library for each cell',
        );
      return {
        design: libraries === linked.libraries ? linked : withCells(linked, libraries, new Map()),
        changedLogic: '',
      };
    }).design;
  }

  /** All of `lib`, or all that a script has read. */
  givenLibraries(): LibrarySet {
    return this.design?.libraries ?? this.readLibraries();
  }

  /** With no swaps. It may be linked to earlier libraries than `libraries`, where they link alike. */
  linkAsWritten(): { linked: Design; libraries: LibrarySet } {
    const { linking, options } = this;
    const { onProgress } = this.observers;
    limitThreads(options.threads);
    const made = this.synthesise();
    const unread = this.libraryStage().holds([options.lib]) ? [] : (options.lib ?? []);
    const [netlist, scanned] = scanWhile(unread, () =>
      linking.netlist.run([options.netlist, made], () => {
        const names = new NameTable();
        const inputs = [
          ...(options.netlist ?? []),
          ...(made ? [{ name: '<synthesised netlist>', content: made.netlist }] : []),
        ];
        return { names, modules: inputs.flatMap((input) => readVerilog(input, names, onProgress)) };
      }),
    );
    const { libraries = this.readLibraries((cell) => netlist.names.find(cell) >= 0, scanned) } = options;
    const { linked } = linking.link.run(
      [this.librariesToLink(netlist, libraries), netlist, options.top],
      (warnings) => ({
        netlist,
        top: options.top,
        linked: link(netlist, libraries, made?.top ?? options.top, warnings),
      }),
    );
    this.swaps.follow(netlist, options.top, linked);
    return { linked, libraries };
  }

  /** Those of the last link, if the new ones would change nothing in it. */
  private librariesToLink(netlist: Netlist, libraries: LibrarySet): LibrarySet {
    const kept = this.linking.link.kept;
    const isAlike =
      kept?.netlist === netlist && kept.top === this.options.top && linksAlike(kept.linked, netlist, libraries);
    return isAlike ? kept.linked.libraries : libraries;
  }

  /** Undefined with no RTL. */
  synthesise(): Synthesised | undefined {
    const { rtl = [], top, netlist, synthesis, synthesisLibraries } = this.options;
    const libraries = rtl.length > 0 ? (synthesisLibraries ?? this.readLibraries()) : undefined;
    return this.linking.synthesis.run(
      libraries ? [rtl, libraries, top, netlist, synthesis] : [undefined],
      (warnings) => {
        if (!libraries) return undefined;
        this.observers.onStep?.('synthesising the RTL');
        return synthesize(rtl, libraries, { ...synthesis, top, netlist }, warnings);
      },
    );
  }

  private libraryStage(): Stage<LibrarySet> {
    const { lib } = this.options;
    if (lib) {
      this.linking.libraries = this.libraryStages.get(lib) ?? new Stage();
      this.libraryStages.set(lib, this.linking.libraries);
    }
    return this.linking.libraries;
  }

  private readLibraries(isLikely?: (cell: string) => boolean, scanned: ScannedFile[] = []): LibrarySet {
    const { lib } = this.options;
    return this.libraryStage().run([lib], (warnings) => {
      const inputs = lib?.length ? lib : defaultLibraryFiles();
      if (!lib?.length) {
        const message =
          "no library is given, so the figures are for picowatt's generic 130 nm library, and no foundry's";
        warnings.add('default-library', message, 'pass your own with --lib');
      }
      return new LibrarySet(
        inputs.flatMap((input, at) => readLiberty(input, warnings, this.observers.onProgress, isLikely, scanned[at])),
      );
    });
  }
}
