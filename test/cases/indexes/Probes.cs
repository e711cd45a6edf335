var posts = new PostRepository(db);
await posts.Create(new Post { Slug = "a", Tags = ["x", "y"] });
await posts.Create(new Post { Slug = "A", Deleted = true });
await Fails("23505", () => posts.Create(new Post { Slug = "A" }));
string[] wanted = ["y"];
Equal("a", (await posts.Where($"tags @> {wanted}")).Single().Slug);
