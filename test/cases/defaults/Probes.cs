// Each initialiser must be the very value that the database's own default gives.
var rows = new DefaultsRepository(db);
var sent = await rows.Create(new Defaults());
await Execute(db, "TRUNCATE public.defaults; INSERT INTO public.defaults DEFAULT VALUES");
var filled = (await rows.GetAll()).Single();
Equal((long.MinValue, (short)7, true), (sent.Least, sent.Small, sent.On));
Equal((filled.Letter, filled.Missing, filled.Key, filled.Day, filled.Opens), (sent.Letter, sent.Missing, sent.Key, sent.Day, sent.Opens));
Equal((filled.Stamp, filled.Instant, filled.Utc, filled.Grace, filled.Term), (sent.Stamp, sent.Instant, sent.Utc, sent.Grace, sent.Term));
Equal((filled.Bag, filled.Brackets, Convert.ToHexString(filled.Magic)), (sent.Bag, sent.Brackets, Convert.ToHexString(sent.Magic)));
Equal(string.Join('|', filled.Words), string.Join('|', sent.Words));
