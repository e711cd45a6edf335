import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createDatabase } from '../support/database';
import { dotnetBuild } from '../support/dotnet';
import { isMissing } from '../support/tools';
import { projectRoot, readProjectFile, Workspace, workspace } from '../support/workspace';

function copyInto(folder) {
  const filter = (path) => !/[\\/]conduit[\\/](bin|obj)$/.test(path);
  cpSync(join(projectRoot, 'examples/conduit'), folder.root, { recursive: true, filter });
  return folder;
}

test('the committed output is current, and a renamed column fails `check` at the lines of its queries', async () => {
  const conduit = copyInto(workspace());
  expect(await conduit.cli(['check'])).toMatchObject({ code: 0 });

  const template = 'schema/articles.elephant';
  conduit.write({ [template]: conduit.read(template).replace('title string', 'headline string') });
  const { code, output } = await conduit.cli(['check']);
  expect(code).toBe(2);
  const lines = conduit.read('queries/articles.sql').split('\n');
  const uses = lines.flatMap((line, at) => (/\btitle\b/.test(line) ? `queries/articles.sql:${at + 1}` : []));
  expect(uses).toHaveLength(2);
  expect(output.match(/queries\/\w+\.sql:\d+/g), output).toEqual(uses);
});

test('its own C# holds no SQL and no data reader', () => {
  const own = ['Program.cs', ...readdirSync(join(projectRoot, 'examples/conduit/Api')).map((name) => `Api/${name}`)];
  for (const path of own) {
    const sql = /\b(SELECT|INSERT|UPDATE|DELETE|FROM)\b|Reader|Command|\.Where\(\$/;
    expect(readProjectFile(`examples/conduit/${path}`)).not.toMatch(sql);
  }
});

describe.skipIf(isMissing('dotnet'))('over HTTP', () => {
  let folder: Workspace;
  let server: ReturnType<typeof spawn>;
  let address = '';

  beforeAll(async () => {
    folder = copyInto(new Workspace());
    const database = await createDatabase();
    await database.close();
    expect(await folder.cli(['apply', '--connection', database.npgsql])).toMatchObject({ code: 0 });
    const quick = ['-p:NuGetAudit=false', '-p:UseAppHost=false', '-p:RunAnalyzers=false'];
    const build = await dotnetBuild(folder.root, ['-o', 'bin', ...quick]);
    expect(build.code, build.output).toBe(0);
    const args = ['bin/Conduit.dll', '--Database', database.npgsql, '--urls', 'http://127.0.0.1:0'];
    // ASP.NET keeps keys under the home folder.
    server = spawn('dotnet', args, { cwd: folder.root, env: { ...process.env, HOME: folder.root } });
    address = await new Promise((resolve, reject) => {
      let printed = '';
      const listen = (chunk) => {
        printed += chunk;
        const [, found] = /listening on: (\S+)\s/.exec(printed) ?? [];
        if (found) resolve(found);
      };
      server.stdout.on('data', listen);
      server.stderr.on('data', listen);
      server.on('exit', () => reject(new Error(printed)));
    });
  });

  afterAll(async () => {
    if (server?.kill()) await once(server, 'exit');
    folder?.remove();
  });

  /** A client that gives the status and the fields of the body. */
  const client =
    (token = undefined) =>
    async (request, body = undefined) => {
      const [method, path] = request.split(' ');
      const headers = { 'Content-Type': 'application/json', ...(token && { Authorization: `Token ${token}` }) };
      const response = await fetch(`${address}/api${path}`, { method, headers, body: JSON.stringify(body) });
      return { status: response.status, ...JSON.parse((await response.text()) || '{}') };
    };
  const guest = client();
  const password = 'correct horse';
  const refused = (status) => ({ status, errors: { body: [expect.any(String)] } });
  const profile = (username, following = false) => ({ username, bio: null, image: null, following });
  const instant = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);

  async function register(username) {
    const email = `${username}@example.com`;
    const answer = await guest('POST /users', { user: { username, email, password } });
    expect(answer).toEqual({
      status: 201,
      user: { username, email, bio: null, image: null, token: expect.any(String) },
    });
    return client(answer.user.token);
  }

  async function publish(author, title, tagList = undefined) {
    const answer = await author('POST /articles', { article: { title, description: 'About', body: 'Text', tagList } });
    expect(answer.status).toBe(201);
    return answer.article;
  }

  test('people register, sign in and change their account', async () => {
    const ada = await register('ada');
    for (const user of [
      { username: 'ADA', email: 'other@example.com', password },
      { username: '', email: 'other@example.com', password },
      { username: 'other', email: 'other@example.com', password: 'short' },
      { username: 'other', password },
    ]) {
      expect(await guest('POST /users', { user })).toEqual(refused(422));
    }
    const signIn = (given) => guest('POST /users/login', { user: { email: 'Ada@Example.com', password: given } });
    expect(await signIn('wrong')).toEqual(refused(401));
    const { user } = await signIn(password);
    expect(await client(user.token)('GET /user')).toMatchObject({ status: 200, user: { username: 'ada' } });
    expect(await guest('GET /user')).toEqual({ status: 401 });
    expect(await client('nonsense')('GET /user')).toEqual({ status: 401 });

    const changed = await ada('PUT /user', { user: { bio: "It's é", password: 'another one' } });
    expect(changed.user).toMatchObject({ username: 'ada', email: 'ada@example.com', bio: "It's é", image: null });
    expect([(await signIn(password)).status, (await signIn('another one')).status]).toEqual([401, 200]);
  });

  test('following shows in the profile and fills the feed', async () => {
    const [bo, cy] = [await register('bo'), await register('cy')];
    await publish(cy, 'Followed');
    await publish(bo, 'Own');
    expect(await bo('GET /articles/feed')).toEqual({ status: 200, articles: [], articlesCount: 0 });
    for (const _ of [1, 2]) expect((await bo('POST /profiles/cy/follow')).profile).toEqual(profile('cy', true));
    expect((await bo('GET /profiles/CY')).profile).toEqual(profile('cy', true));
    expect((await guest('GET /profiles/cy')).profile).toEqual(profile('cy'));
    expect(await bo('GET /articles/feed')).toMatchObject({
      articles: [{ title: 'Followed', author: profile('cy', true) }],
      articlesCount: 1,
    });
    expect((await bo('DELETE /profiles/cy/follow')).profile).toEqual(profile('cy'));
    expect(await bo('POST /profiles/nobody/follow')).toEqual(refused(404));
    expect(await guest('GET /articles/feed')).toEqual({ status: 401 });
  });

  test('only its author changes or deletes an article', async () => {
    const [di, ed] = [await register('di'), await register('ed')];
    const article = await publish(di, 'How to: train', ['b', 'a', 'b']);
    expect(article).toEqual({
      slug: expect.stringMatching(/^how-to-train-\w{8}$/),
      title: 'How to: train',
      description: 'About',
      body: 'Text',
      tagList: ['a', 'b'],
      createdAt: instant,
      updatedAt: instant,
      favorited: false,
      favoritesCount: 0,
      author: profile('di'),
    });
    const path = `/articles/${article.slug}`;
    expect(await guest(`GET ${path}`)).toEqual({ status: 200, article });
    expect(await ed(`PUT ${path}`, { article: { body: 'Mine' } })).toEqual(refused(403));
    expect(await ed(`DELETE ${path}`)).toEqual(refused(403));
    const edited = await di(`PUT ${path}`, { article: { body: 'New' } });
    expect(edited.article).toEqual({ ...article, body: 'New', updatedAt: instant });
    expect(edited.article.updatedAt).not.toBe(article.updatedAt);
    // The trigger leaves a row alone that has not changed.
    expect(await di(`PUT ${path}`, { article: { body: 'New' } })).toEqual(edited);
    const { slug } = (await di(`PUT ${path}`, { article: { title: 'Renamed' } })).article;
    expect(slug).toMatch(/^renamed-/);
    expect(await di(`DELETE /articles/${slug}`)).toEqual({ status: 204 });
    expect(await guest(`GET /articles/${slug}`)).toEqual(refused(404));

    const badTag = { title: 'Lost', description: 'About', body: 'Text', tagList: ['fine', ''] };
    expect(await di('POST /articles', { article: badTag })).toEqual(refused(422));
    expect((await guest('GET /articles?author=di')).articlesCount).toBe(0);
  });

  test('lists are filtered, sorted and paged, and count favorites', async () => {
    const [flo, gus] = [await register('flo'), await register('gus')];
    const { body: _, ...first } = await publish(flo, 'First', ['tea', 'milk']);
    await publish(flo, 'Second', ['tea']);
    await publish(flo, 'Third');
    const favorite = `/articles/${first.slug}/favorite`;
    for (const _ of [1, 2]) {
      expect((await gus(`POST ${favorite}`)).article).toMatchObject({ favorited: true, favoritesCount: 1 });
    }
    const titles = async (search) => {
      const { articles, articlesCount } = await guest(`GET /articles?${search}`);
      return `${articles.map(({ title }) => title)} of ${articlesCount}`;
    };
    expect(await titles('author=Flo')).toBe('Third,Second,First of 3');
    expect(await titles('author=flo&popular=true')).toBe('First,Third,Second of 3');
    expect(await titles('author=flo&limit=1&offset=1')).toBe('Second of 3');
    expect(await titles('author=flo&offset=9')).toBe(' of 3');
    expect(await titles('tag=tea')).toBe('Second,First of 2');
    expect((await gus('GET /articles?favorited=gus')).articles).toEqual([
      { ...first, favorited: true, favoritesCount: 1 },
    ]);
    expect((await guest('GET /articles')).articles[0].title).toBe('Third');
    expect(await guest('GET /articles?limit=-1')).toEqual(refused(422));
    expect((await guest('GET /tags')).tags).toEqual(['tea', 'milk']);
    expect((await gus(`DELETE ${favorite}`)).article).toMatchObject({ favorited: false, favoritesCount: 0 });
  });

  test('comments are added, listed and deleted', async () => {
    const [hal, ivy] = [await register('hal'), await register('ivy')];
    const path = `/articles/${(await publish(hal, 'Discussed')).slug}/comments`;
    const { comment } = await ivy(`POST ${path}`, { comment: { body: 'Well said' } });
    const expected = { body: 'Well said', createdAt: instant, updatedAt: instant, author: profile('ivy') };
    expect(comment).toEqual({ id: expect.any(Number), ...expected });
    const reply = (await hal(`POST ${path}`, { comment: { body: 'Thanks' } })).comment;
    expect((await guest(`GET ${path}`)).comments).toEqual([comment, reply]);
    expect(await ivy(`POST ${path}`, { comment: { body: '' } })).toEqual(refused(422));
    expect(await hal(`DELETE ${path}/${comment.id}`)).toEqual(refused(403));
    expect(await ivy(`DELETE ${path}/${comment.id}`)).toEqual({ status: 204 });
    expect(await ivy(`DELETE ${path}/${comment.id}`)).toEqual(refused(404));
    expect((await guest(`GET ${path}`)).comments).toEqual([reply]);
    expect(await guest('GET /articles/none/comments')).toEqual(refused(404));
  });
});
