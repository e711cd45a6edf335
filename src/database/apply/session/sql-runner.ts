/** What the code that only asks and tells the server needs of a session. */
export interface SqlRunner {
  /** Runs the statements in order. */
  run(...statements: string[]): Promise<void>;
  /** The value of a SQL expression, by way of JSON. */
  value<Value>(expression: string): Promise<Value>;
  rows<Row>(query: string): Promise<Row[]>;
}
