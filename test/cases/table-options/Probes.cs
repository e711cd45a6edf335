await Execute(db, "CREATE TABLE payment_all PARTITION OF payment DEFAULT");
var payment = await new PaymentRepository(db).Create(new Payment { PaidAt = new DateOnly(2026, 1, 5), Amount = 2 });
Equal(1L, payment.Id);
var post = await new BlogPostRepository(db).Create(new BlogPost { Title = "a" });
Equal(true, await new BlogPostRepository(db).AddToRoles(post.Id, Role.Admin));
await new UserProfileRepository(db).Create(new UserProfile { BlogPostId = post.Id, HtmlBody = "b" });
await Fails("BlogPost_ParentId_fkey", () => new BlogPostRepository(db).Create(new BlogPost { Title = "b", ParentId = 99 }));
