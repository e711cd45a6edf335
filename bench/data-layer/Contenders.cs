using Dapper;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using NpgsqlTypes;

interface INamed
{
    string Name { get; }
}

/// <summary>Each call takes a connection from the one shared pool, and the database fills id and created_at.</summary>
interface IContender : INamed
{
    Task<Person?> Get(long id);
    Task<List<Person>> GetAll();
    Task<Person> Insert(Person person);
    Task InsertAll(List<Person> people);
    Task<List<ListPurchasesRow>> Join(long personId);
}

sealed class Generated(NpgsqlDataSource source) : IContender
{
    private readonly PersonRepository _people = new(source);
    private readonly Queries _queries = new(source);

    public string Name => "Generated";

    public Task<Person?> Get(long id) => _people.Get(id);

    public Task<List<Person>> GetAll() => _people.GetAll();

    public Task<Person> Insert(Person person) => _people.Create(person);

    public Task InsertAll(List<Person> people) => _people.BulkInsert(people);

    public Task<List<ListPurchasesRow>> Join(long personId) => _queries.ListPurchases(personId);
}

sealed class HandWritten(NpgsqlDataSource source) : IContender
{
    public const string Columns = "id, external_id, name, email, age, balance, active, created_at";
    public const string Written = "external_id, name, email, age, balance, active";
    public const string JoinSql = """
        SELECT u.id, u.quantity, u.note, p.name AS buyer, p.email, r.name AS product, r.price
        FROM public.purchase u
        JOIN public.person p ON p.id = u.person_id
        JOIN public.product r ON r.id = u.product_id
        """;

    public string Name => "Npgsql by hand";

    public async Task<Person?> Get(long id)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        using var command = new NpgsqlCommand($"SELECT {Columns} FROM public.person WHERE id = $1", connection);
        command.Parameters.Add(new NpgsqlParameter<long> { TypedValue = id });
        await using var reader = await command.ExecuteReaderAsync().ConfigureAwait(false);
        return await reader.ReadAsync().ConfigureAwait(false) ? Read(reader) : null;
    }

    public async Task<List<Person>> GetAll()
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        using var command = new NpgsqlCommand($"SELECT {Columns} FROM public.person", connection);
        await using var reader = await command.ExecuteReaderAsync().ConfigureAwait(false);
        var people = new List<Person>();
        while (await reader.ReadAsync().ConfigureAwait(false))
        {
            people.Add(Read(reader));
        }
        return people;
    }

    public async Task<Person> Insert(Person person)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        using var command = new NpgsqlCommand(
            $"INSERT INTO public.person ({Written}) VALUES ($1, $2, $3, $4, $5, $6) RETURNING {Columns}", connection);
        command.Parameters.Add(new NpgsqlParameter<Guid> { TypedValue = person.ExternalId });
        command.Parameters.Add(new NpgsqlParameter<string> { TypedValue = person.Name });
        command.Parameters.Add(new NpgsqlParameter<string> { TypedValue = person.Email });
        command.Parameters.Add(new NpgsqlParameter<int?> { TypedValue = person.Age });
        command.Parameters.Add(new NpgsqlParameter<decimal> { TypedValue = person.Balance });
        command.Parameters.Add(new NpgsqlParameter<bool> { TypedValue = person.Active });
        await using var reader = await command.ExecuteReaderAsync().ConfigureAwait(false);
        await reader.ReadAsync().ConfigureAwait(false);
        var stored = Read(reader);
        // Disposing of the reader would hide a commit that timed out.
        await reader.NextResultAsync().ConfigureAwait(false);
        return stored;
    }

    public async Task InsertAll(List<Person> people)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        await using var importer = await connection
            .BeginBinaryImportAsync($"COPY public.person ({Written}) FROM STDIN (FORMAT BINARY)").ConfigureAwait(false);
        foreach (var person in people)
        {
            await importer.StartRowAsync().ConfigureAwait(false);
            await importer.WriteAsync(person.ExternalId, NpgsqlDbType.Uuid).ConfigureAwait(false);
            await importer.WriteAsync(person.Name, NpgsqlDbType.Text).ConfigureAwait(false);
            await importer.WriteAsync(person.Email, NpgsqlDbType.Text).ConfigureAwait(false);
            await (person.Age is { } age ? importer.WriteAsync(age, NpgsqlDbType.Integer) : importer.WriteNullAsync()).ConfigureAwait(false);
            await importer.WriteAsync(person.Balance, NpgsqlDbType.Numeric).ConfigureAwait(false);
            await importer.WriteAsync(person.Active, NpgsqlDbType.Boolean).ConfigureAwait(false);
        }
        await importer.CompleteAsync().ConfigureAwait(false);
    }

    public async Task<List<ListPurchasesRow>> Join(long personId)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        using var command = new NpgsqlCommand($"{JoinSql}\nWHERE u.person_id = $1\nORDER BY u.id", connection);
        command.Parameters.Add(new NpgsqlParameter<long> { TypedValue = personId });
        await using var reader = await command.ExecuteReaderAsync().ConfigureAwait(false);
        var rows = new List<ListPurchasesRow>();
        while (await reader.ReadAsync().ConfigureAwait(false))
        {
            rows.Add(new(
                reader.GetInt64(0), reader.GetInt32(1), reader.IsDBNull(2) ? null : reader.GetString(2),
                reader.GetString(3), reader.GetString(4), reader.GetString(5), reader.GetDecimal(6)));
        }
        return rows;
    }

    public static Person Read(NpgsqlDataReader reader) => new()
    {
        Id = reader.GetInt64(0),
        ExternalId = reader.GetGuid(1),
        Name = reader.GetString(2),
        Email = reader.GetString(3),
        Age = reader.IsDBNull(4) ? null : reader.GetInt32(4),
        Balance = reader.GetDecimal(5),
        Active = reader.GetBoolean(6),
        CreatedAt = reader.GetDateTime(7),
    };
}

sealed class WithDapper(NpgsqlDataSource source) : IContender
{
    private const string SelectSql = $"SELECT {HandWritten.Columns} FROM public.person";
    private const string InsertSql =
        $"INSERT INTO public.person ({HandWritten.Written}) VALUES (@ExternalId, @Name, @Email, @Age, @Balance, @Active)";

    static WithDapper() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    public string Name => "Dapper";

    public async Task<Person?> Get(long id)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        return await connection.QueryFirstOrDefaultAsync<Person>($"{SelectSql} WHERE id = @id", new { id }).ConfigureAwait(false);
    }

    public async Task<List<Person>> GetAll()
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        return (await connection.QueryAsync<Person>(SelectSql).ConfigureAwait(false)).AsList();
    }

    public async Task<Person> Insert(Person person)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        return await connection.QueryFirstAsync<Person>($"{InsertSql} RETURNING {HandWritten.Columns}", person).ConfigureAwait(false);
    }

    public async Task InsertAll(List<Person> people)
    {
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        await using var transaction = await connection.BeginTransactionAsync().ConfigureAwait(false);
        await connection.ExecuteAsync(InsertSql, people, transaction).ConfigureAwait(false);
        await transaction.CommitAsync().ConfigureAwait(false);
    }

    public async Task<List<ListPurchasesRow>> Join(long personId)
    {
        const string sql = $"{HandWritten.JoinSql}\nWHERE u.person_id = @personId\nORDER BY u.id";
        await using var connection = await source.OpenConnectionAsync().ConfigureAwait(false);
        return (await connection.QueryAsync<ListPurchasesRow>(sql, new { personId }).ConfigureAwait(false)).AsList();
    }
}

sealed class WithEfCore(NpgsqlDataSource source) : IContender
{
    private static readonly Func<PeopleContext, long, Task<Person?>> ById =
        EF.CompileAsyncQuery((PeopleContext context, long id) => context.People.AsNoTracking().FirstOrDefault(person => person.Id == id));

    private static readonly Func<PeopleContext, long, IAsyncEnumerable<ListPurchasesRow>> Joined =
        EF.CompileAsyncQuery((PeopleContext context, long personId) =>
            from purchase in context.Set<Purchase>()
            join person in context.People on purchase.PersonId equals person.Id
            join product in context.Set<Product>() on purchase.ProductId equals product.Id
            where purchase.PersonId == personId
            orderby purchase.Id
            select new ListPurchasesRow(
                purchase.Id, purchase.Quantity, purchase.Note, person.Name, person.Email, product.Name, product.Price));

    private readonly PooledDbContextFactory<PeopleContext> _contexts =
        new(new DbContextOptionsBuilder<PeopleContext>().UseNpgsql(source).Options);

    public string Name => "EF Core";

    public async Task<Person?> Get(long id)
    {
        await using var context = _contexts.CreateDbContext();
        return await ById(context, id).ConfigureAwait(false);
    }

    public async Task<List<Person>> GetAll()
    {
        await using var context = _contexts.CreateDbContext();
        return await context.People.AsNoTracking().ToListAsync().ConfigureAwait(false);
    }

    public async Task<Person> Insert(Person person)
    {
        await using var context = _contexts.CreateDbContext();
        context.Add(person);
        await context.SaveChangesAsync().ConfigureAwait(false);
        return person;
    }

    public async Task InsertAll(List<Person> people)
    {
        await using var context = _contexts.CreateDbContext();
        context.AddRange(people);
        await context.SaveChangesAsync().ConfigureAwait(false);
    }

    public async Task<List<ListPurchasesRow>> Join(long personId)
    {
        await using var context = _contexts.CreateDbContext();
        return await Joined(context, personId).ToListAsync().ConfigureAwait(false);
    }
}

sealed class PeopleContext(DbContextOptions<PeopleContext> options) : DbContext(options)
{
    public DbSet<Person> People => Set<Person>();

    protected override void OnModelCreating(ModelBuilder model)
    {
        var person = model.Entity<Person>().ToTable("person", "public");
        person.Property(row => row.CreatedAt).HasColumnType("timestamp").HasDefaultValueSql("NOW()");
        model.Entity<Product>().ToTable("product", "public");
        model.Entity<Purchase>().ToTable("purchase", "public");
        foreach (var property in model.Model.GetEntityTypes().SelectMany(entity => entity.GetProperties()))
        {
            property.SetColumnName(System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
        }
    }
}
