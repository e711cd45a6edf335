// A hidden first line tells our comments from others, and one job's from another's.
import { createHash } from 'node:crypto';
import type { Job } from '../job/job';

export function fingerprint(...parts: readonly (string | number)[]): string {
  return createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 16);
}

/** How every marker of this job and working directory starts. */
export function markerPrefix({ workflow, directory }: Job): string {
  return `<!-- lazy-elephant ${fingerprint(workflow.job, directory)} `;
}

export function marker(job: Job, topic: string): string {
  return `${markerPrefix(job)}${topic} -->`;
}
