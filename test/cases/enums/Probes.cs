var runs = new RunRepository(db);
var run = await runs.Create(new Run { Day = new(2030, 1, 1), Number = 1, Color = Color.Green });
Equal((Level.High, Outcome.WentWrong, Outcome.Odd), (run.Level, run.Outcome, run.History[0]));
await Fails("run_color_fkey", () => runs.Create(new Run { Number = 2, Color = (Color)9 }));
await runs.AddToShades(run.Day, 1, Color.Red);
Equal(Color.Red, (await runs.GetShades(run.Day, 1)).Single());
await Execute(db, "DELETE FROM public.color WHERE id = 0");
Equal(null, (await runs.Get(run.Day, 1))!.Color);
