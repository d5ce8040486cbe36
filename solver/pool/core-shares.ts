/** Divides a pool's cores among its running solves. The shares change as solves start and end. */

/** A helper thread takes about `helperMb`. Those that nobody asked for get at most this share of a solver's memory. */
const LENDING = { helperMb: 64, memoryShare: 1 / 4 };

export interface CoreShare {
  /** The threads that it keeps however many others run, and the most that it will get. */
  readonly own: number;
  readonly most: number;
  now(): number;
  end(): void;
}

export class CoreShares {
  /** Oldest first. */
  private readonly shares: CoreShare[] = [];

  constructor(
    private readonly cores: number,
    private readonly slotThreads: number,
  ) {}

  /** A solve gets exactly the threads that it asks for. Otherwise it gets its slot's, and a share of the idle cores. */
  begin(asked: number | undefined, memoryMb: number): CoreShare {
    const own = asked ?? this.slotThreads;
    const affordable = own + Math.floor((LENDING.memoryShare * memoryMb) / LENDING.helperMb);
    const share: CoreShare = {
      own,
      most: asked ?? Math.max(own, Math.min(this.cores, affordable)),
      now: () => this.threadsOf(share),
      end: () => void this.shares.splice(this.shares.indexOf(share), 1),
    };
    this.shares.push(share);
    return share;
  }

  private threadsOf(share: CoreShare): number {
    const idle = this.shares.reduce((left, { own }) => left - own, this.cores);
    if (idle <= 0 || share.most === share.own) return share.own;
    const borrowers = this.shares.filter(({ own, most }) => most > own);
    return Math.min(share.most, share.own + Math.ceil((idle - borrowers.indexOf(share)) / borrowers.length));
  }
}
