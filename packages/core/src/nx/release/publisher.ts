/** One language's packages of a project, built and ready. Its folders are absolute. */
export interface PublishJob {
  /** The output of the `package-` target. */
  readonly packages: string;
  readonly projectRoot: string;
  readonly workspaceRoot: string;
  /** An address, or a name that the tool knows. With none, the tool's own settings choose. */
  readonly registry?: string;
  readonly tag?: string;
  readonly access?: string;
  readonly otp?: string;
  /** Check all that can be checked, and upload nothing. */
  readonly dryRun: boolean;
  /** An empty folder. */
  readonly scratch: string;
  /** To be told of each package, once it is dealt with. */
  readonly report: (name: string, outcome: 'published' | 'present') => void;
  readonly log: (message: string) => void;
}

/** How a language's packages are uploaded. A plugin exports one as `publisher` from its `./publish` entry. */
export interface Publisher {
  /** The kind of registry, and its key in the option `registries`. Languages may share one. */
  readonly registry: string;
  /** A version that the registry has already is no fault, so that a release can be run again. */
  readonly publish: (job: PublishJob) => Promise<void>;
}
