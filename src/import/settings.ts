/** What import takes from the project that it writes templates for. */
export interface ImportSettings {
  readonly defaultSchema: string;
  readonly uuidFunction: string;
  /** Those of the project's templates in the folder that is written to, without their extension. */
  readonly takenFileNames: readonly string[];
}
