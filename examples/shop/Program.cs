using Npgsql;
using Shop;

if (args is not [var connectionString])
{
    Console.Error.WriteLine("Usage: dotnet run -- \"Host=localhost;Database=shop;Username=postgres;Password=...\"");
    return 2;
}

await using var dataSource = NpgsqlDataSource.Create(connectionString);
var categories = new CategoryRepository(dataSource);
var products = new ProductRepository(dataSource);
var customers = new CustomerRepository(dataSource);
var orders = new OrderRepository(dataSource);

Category? tea;
try
{
    tea = await categories.GetByName("Tea");
}
catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.UndefinedTable)
{
    Console.Error.WriteLine("The database has no tables yet. Run `lazy-elephant apply`, or generated/sql/schema.sql, first.");
    return 1;
}

// The first run stocks the shop, through binary COPY.
if (tea is null)
{
    tea = await categories.Create(new Category { Name = "Tea" });
    await products.BulkInsert(Enumerable.Range(1, 1_000).Select(number => new Product
    {
        CategoryId = tea.Id,
        Sku = $"TEA-{number}",
        Name = $"Blend {number}",
        Price = 2 + (number * 0.25m),
        Tags = number % 2 == 0 ? ["green"] : ["black"],
    }));
}
Console.WriteLine($"{await products.Count()} products");

// The holes become parameters.
var (tag, budget) = ("green", 3m);
var basket = await products.Where($"{tag} = ANY(tags) AND price <= {budget} ORDER BY price");

// The database fills Id and CreatedAt.
var customer = await customers.GetByEmail("ada@example.com")
    ?? await customers.Create(new Customer { Name = "Ada", Email = "ada@example.com" });

// An order and its lines are one unit of work.
var order = new Order { CustomerId = customer.Id };
await using var connection = await dataSource.OpenConnectionAsync();
await using (var transaction = await connection.BeginTransactionAsync())
{
    await order.Insert().WithTransaction(transaction).ExcludeAutoFields().WithValuePropagation().ExecuteAsync();
    var lines = await new OrderLineRepository(connection, transaction).CreateMany(
        basket.Select(product => new OrderLine { OrderId = order.Id, ProductId = product.Id, Quantity = 2, UnitPrice = product.Price }));
    await transaction.CommitAsync();
    Console.WriteLine($"Order {order.Id}: {lines.Count} lines, {lines.Sum(line => line.Quantity * line.UnitPrice):F2} in all");
}

// Only the status is written.
order.Status = OrderStatus.Paid;
await order.Update().WithConnection(connection).WithFields(x => new object[] { x.Status }).ExecuteAsync();

var history = await orders.GetByCustomerId(customer.Id);
Console.WriteLine($"{customer.Name}'s orders: {string.Join(", ", history.Select(placed => $"{placed.Id} {placed.Status}"))}");
return 0;
