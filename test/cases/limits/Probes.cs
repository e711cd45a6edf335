var rows = new LimitsRepository(db);
Equal(0.1f, (await rows.Create(new Limits { Code = "ÄÖÜ", Ratio = 0.1f, Since = new(2020, 1, 1) })).Ratio);
await Fails("limits_code_check", () => rows.Create(new Limits { Code = "ABCD" }));
await Fails("limits_blob_check", () => rows.Create(new Limits { Blob = [1, 2, 3] }));
await Fails("limits_ratio_check", () => rows.Create(new Limits { Ratio = 0.11f }));
await Fails("recent", () => rows.Create(new Limits { Since = new(2019, 12, 31) }));
await Fails("limits_high_check", () => rows.Create(new Limits { Low = 1, High = 0 }));
