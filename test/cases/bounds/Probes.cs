var rows = new BoundsRepository(db);
await rows.Create(new Bounds { Wide = -0.1f, Inner = 0.1f, Digits = -0.123456789f, Tiny = 0.000000123456789f });
await rows.Create(new Bounds { Wide = 0.1f, Inner = 0.7f, Digits = 0.123456789f, Fine = 0.29999999999999999999 });
await rows.Create(new Bounds { Day = DateOnly.MinValue, Date = DateTime.MinValue, Wall = DateTime.MinValue, Instant = DateTimeOffset.MinValue });
await rows.Create(new Bounds { Day = DateOnly.MaxValue, Date = DateTime.MaxValue, Wall = DateTime.MaxValue });
await Fails("bounds_wide_check", () => rows.Create(new Bounds { Wide = MathF.BitIncrement(0.1f) }));
await Fails("bounds_inner_check", () => rows.Create(new Bounds { Inner = MathF.BitDecrement(0.1f) }));
await Fails("bounds_digits_check", () => rows.Create(new Bounds { Digits = MathF.BitIncrement(0.123456789f) }));
await Fails("bounds_instant_check", () => rows.Create(new Bounds { Instant = DateTimeOffset.MaxValue }));
