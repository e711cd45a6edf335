import { diskTree } from '../../src/project/disk/disk-tree';
import { applyChanges } from '../../src/project/disk/write';
import { planProjects } from '../../src/project/plan/plan';
import { hasErrors } from '../../src/syntax/diagnostic';

/** What `generate` does, without the cost of a process. For setting a scene, not for testing `generate`. */
export async function generateIn(workspace, request = {}) {
  const plan = await planProjects(diskTree(workspace.root), { directory: '', now: new Date(), ...request });
  if (hasErrors(plan.diagnostics)) throw new Error(plan.diagnostics.map(({ message }) => message).join('\n'));
  applyChanges(workspace.root, plan.changes);
  return workspace;
}

export const customer = `customer {
  id Guid pk ag
  name string
}
`;
export const customerWithAge = customer.replace('}', '  age int null\n}');
export const product = `product {
  id int pk ag
  title string
}
`;

export const customerSql = 'generated/sql/tables/public.customer.sql';
export const customerModel = 'generated/csharp/Models/Customer.cs';
export const schemaSql = 'generated/sql/schema.sql';
/** Sorted. */
export const customerFiles = [
  customerModel,
  'generated/csharp/Repositories/CustomerRepository.cs',
  schemaSql,
  customerSql,
];
export const shop = { 'schema/customer.elephant': customer, 'schema/product.elephant': product };
export const withMigrations = { ...shop, 'lazy-elephant.json': { migrations: 'migrations' } };
