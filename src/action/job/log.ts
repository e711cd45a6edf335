import { randomUUID } from 'node:crypto';
import { type AnnotationProperties, error, info, notice, warning } from '@actions/core';
import { printable, withoutWorkflowCommands } from '../../project/report';

export interface Annotation {
  readonly severity: 'error' | 'warning' | 'notice';
  readonly message: string;
  readonly properties?: AnnotationProperties;
}

/** The job's log. Text from the repository reaches it only through here, where it cannot become a command. */
export class Log {
  private hasWarned = false;

  print(text: string): void {
    // Until it reads this word again, the runner obeys no command.
    const word = randomUUID();
    info(`::stop-commands::${word}\n${inert(text.trimEnd())}\n::${word}::`);
  }

  annotate({ severity, message, properties }: Annotation): void {
    const write = { error, warning, notice }[severity];
    write(inert(message), { title: 'Lazy Elephant', ...properties });
  }

  /** For trouble in reaching GitHub. It tends to have one cause, so only the first is an annotation. */
  warnOnce(message: string): void {
    if (this.hasWarned) this.print(message);
    else this.annotate({ severity: 'warning', message });
    this.hasWarned = true;
  }
}

/** The page that shows a log heeds `##[` even while commands are stopped. */
function inert(text: string): string {
  return withoutWorkflowCommands(printable(text));
}
