var account = await new AccountRepository(db).Create(new Account());
Equal('4', account.Id.ToString()[14]);
Equal(7, (await new CrmAccountRepository(db).Create(new CrmAccount { Id = 7 })).Id);
