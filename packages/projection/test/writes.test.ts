import { expect } from 'chai';
import { peopleApi } from './support.js';

describe('the input of a write', () => {
  const one = (value: unknown) => new Map([[1n, value]]);

  for (const [url, body, input] of [
    ['', '[{"V":{"card":9007199254740993,"age":null},"K":1}]', one({ card: { id: 9007199254740993n }, age: null })],
    ['', '[{"K":1,"V":null}]', one(null)],
    ['', '[]', new Map()],
    ['<[1,2](+name,card:(id))>[]', '[{"K":1,"V":{"card":{"id":2}}}]', one({ card: { id: 2n } })],
    ['/1', '{"link":{"card":{"nick":"N"}}}', one({ link: { card: { nick: 'N' } } })],
    ['/1/link:card/name', '"\\u00e4\\n"', one({ link: { card: { name: 'ä\n' } } })],
    ['/1/link:card/name', 'null', one({ link: { card: { name: null } } })],
    ['/1/card', '2', one({ card: { id: 2n } })],
    ['/1/marks', '[{"K":{"x":1},"V":[1e3,"-Infinity"]}]', one({ marks: new Map([[{ x: 1 }, [1000, -Infinity]]]) })],
    [';dry=true', '[]', { dry: true }],
  ] as const) {
    it(`PUT /people${url} takes ${body}`, async () => {
      const { send, received } = peopleApi();
      expect((await send('PUT', `/people${url}`, body)).status).to.equal(200);
      expect(received).to.deep.equal([input]);
    });
  }

  it('is the same with a byte-order mark, in UTF-16 and with Windows line ends', async () => {
    const { send, received } = peopleApi();
    const text = '\uFEFF{\r\n\t"name": "Größe"\r\n}\r\n';
    for (const body of [text, Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()])
      await send('PUT', '/people/1', body);
    expect(received).to.deep.equal(Array(4).fill(one({ name: 'Größe' })));
    expect((await send('PUT', '/people/1', Buffer.from('{"name":"Größe"}', 'latin1'))).body).to.include('UTF-8');
  });

  it('answers a create with 201, also for entries that failed', async () => {
    const { send } = peopleApi();
    expect(await send('POST', '/people', '[]')).to.include({ status: 201, body: '[7,{"ERROR":404,"message":"Lost"}]' });
    expect(await send('POST', '/people<*(name,card:id)>*+', '[]')).to.include({ status: 201, body: '[7]' });
  });

  it('tells a delete of whole entries from one of fields', async () => {
    const { send, received } = peopleApi();
    for (const url of ['[1,2]', '/1', '[1](age)']) await send('DELETE', `/people${url}`);
    expect(received).to.deep.equal([
      [[1n, 2n], []],
      [[1n], []],
      [[1n], ['age']],
    ]);
  });

  // `§` marks where the fault must be shown.
  for (const [request, marked, problem] of [
    ['PUT ', '§', 'It is empty'],
    ['PUT ', '§null', 'cannot be null'],
    ['PUT ', '§{}', 'an array of {"K":…,"V":…}'],
    ['PUT ', '[§{"K":1}]', 'is missing: V'],
    ['PUT ', '[{"K":§null,"V":{}}]', 'cannot be null'],
    ['PUT ', '[{"K":§"1","V":{}}]', 'Expected a long'],
    ['PUT ', '[{"K":1,"V":{}},\r\n {"K":§1,"V":{}}]', 'key 1 is repeated'],
    ['PUT ', '[{"K":1,"V":{}},§]', 'Expected an object'],
    ['PUT ', '[] §[]', 'Expected the end'],
    ['PUT ', '[§// none\n]', 'Expected an object'],
    ['PUT ', `[§${'['.repeat(100_000)}`, 'Expected an object'],
    ['PUT [2]', '[{"K":§1,"V":{}}]', 'not among the keys in the URL'],
    ['PUT /1(name)', '{§"age":1}', 'Supported: name.'],
    ['PUT /1', '{§"__proto__":{}}', 'not supported'],
    ['PUT /1', '{"age":1,§"age":2}', 'repeated'],
    ['PUT /1', '{"age":§1.5}', 'Expected an integer for age'],
    ['PUT /1', '{"age":0§1}', 'Expected "," or "}"'],
    ['PUT /1', '{"name":§"a\tb"}', 'control character'],
    ['PUT /1', '{"name":"a"§', 'the body ends'],
    ['PUT /1', '{"card":§{"id":1}}', 'Expected a long'],
    ['POST ', '[{"name":"A","card":1},\n§{"card":1}]', 'of people[1] is missing: name'],
    ['POST ', '[{"name":"A","card":§null}]', 'card is required'],
    ['POST ', '[§null]', 'cannot be null'],
    ['POST *(name,card,+age)', '[§{"name":"A","card":1}]', 'is missing: age'],
  ]) {
    it(`${request} refuses ${JSON.stringify(marked.slice(0, 50))}`, async () => {
      const { send, received } = peopleApi();
      const [method, url] = request.split(' ');
      const lines = marked.slice(0, marked.indexOf('§')).split('\n');
      const { status, body } = await send(method, `/people${url}`, marked.replace('§', ''));
      expect([status, received]).to.deep.equal([400, []]);
      expect(body)
        .to.include(`line ${lines.length}, column ${lines.at(-1)!.length + 1}:`)
        .and.include(problem);
    });
  }
});
