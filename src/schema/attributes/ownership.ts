// Reads `unmanaged` and `adopt`, which say whose a table or enum is.
import { displayName, type QualifiedName, type Table } from '../model';
import { type Resolution, shown } from '../resolution';
import { isListed } from '../unmanaged';
import type { Attributes } from './attributes';

export const ownershipKeywords = ['unmanaged', 'adopt'];

export function readOwnership(
  name: QualifiedName,
  attributes: Attributes,
  resolution: Resolution,
): Pick<Table, 'unmanaged' | 'adopt'> {
  const adopt = attributes.get('adopt');
  if (!attributes.has('unmanaged') && !isListed(resolution.options.unmanaged, name))
    return adopt ? { adopt: true } : {};
  if (adopt) {
    const hint = 'Remove `adopt`, or else `unmanaged` here and its entry in the configuration.';
    resolution.refuse(adopt.span, `${shown(displayName(name))} is unmanaged, so it cannot be adopted.`, hint);
  }
  return { unmanaged: true };
}
