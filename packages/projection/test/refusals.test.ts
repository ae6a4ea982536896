import { expect } from 'chai';
import { peopleApi } from './support.js';

describe('a bad URL', () => {
  const { send, received } = peopleApi();

  it('gets one section for each operation that was tried', async () => {
    expect(await send('GET', '/people[1](nmae)')).to.deep.equal({
      status: 400,
      contentType: 'text/plain; charset=utf-8',
      body: [
        'Operation read: The field "nmae" is not supported by people[…]. Supported: name, age, bio, card, boss, home, spouse, friends, byName, marks, odd name, constructor.',
        'At character 12:',
        '/people[1](nmae)',
        '           ^^^^',
        '',
        'Operation search: The required parameter name of people is missing. Expected ;name=…',
        'At character 8:',
        '/people[1](nmae)',
        '       ^',
        '',
      ].join('\n'),
    });
  });

  // `§` marks where the fault must be shown.
  for (const [request, problem] of [
    ['GET /§', 'names no resource. Supported resources: /people'],
    ['GET /§peple', 'Did you mean "people"?'],
    ['GET /§toString', 'no resource "toString"'],
    ['GET /people§', 'keys of people are required'],
    ['GET /people[§*]', 'keys of people are required'],
    ["GET /people;name='a'[§1]", 'keys of people are forbidden'],
    ["GET /people;name='a'/§1", 'keys of people are forbidden'],
    ["GET /people;name='a';§name='b'", 'given twice'],
    ['GET /people;name=§Ann', 'a string in single quotes'],
    ["GET /people;name=§'Ann", 'not closed'],
    ["GET /people;name='A§\\x'", 'Unknown escape'],
    ['GET /people;name=§null', 'but got null'],
    ['GET /people[§null]', 'Expected a long'],
    ['GET /people[§1.5]', 'Expected a long'],
    ["GET /people[§'1']", 'Expected a long'],
    ['GET /people[§9223372036854775808]', 'Expected a long'],
    ['GET /people[1,§]', 'Unexpected "]". Expected a long for a key of people.'],
    ['GET /people[1§', 'It ends too early. Expected "]", "," or a long'],
    ['GET /people[1](name§', 'Expected ")", ",", "+" or a field (name, age'],
    ['GET /people[1](name)§)', 'Unexpected ")". Expected the end.'],
    ['GET /people[1]§/name', 'cannot go on after the first bracket'],
    ['GET /people/1(card:card§/name)', 'cannot go on after the first bracket'],
    ['GET /people/1/friends§/0', 'is a list, which has no path. Expected "*"'],
    ['GET /people/1(name§:id)', 'name is a string, which has no tags'],
    ['GET /people/1(§`name)', 'not closed'],
    ['GET /people/1(§__proto__)', 'not supported'],
    ['GET /people/1(card:§self)', 'Supported: id, card.'],
    ['GET /people/1(card§(name))', 'needs a tag first. Supported: :id, :card.'],
    ['GET /people/1(home§;a=1)', 'need a tag first'],
    ['GET /people/1(home§@(a))', 'need a tag first'],
    ['GET /people/1(+card§:card)', 'needs a required tag, as in +card:+card'],
    ['GET /people/1(card:id,§card:card)', 'asked for twice'],
    ['GET /people/1(name;§cut=1)', 'It has no parameters'],
    ['GET /people/1(name§@(from))', 'Meta is not supported'],
    ['GET /people/1(bio;cut=§2147483648)', 'Expected an integer'],
    ['GET /people/1(bio;at=[{§}])', 'required field x'],
    ['GET /people/1(bio@(from)§;cut=1)', 'Unexpected ";"'],
    ['GET /people/1/bio@(from);cut=1§@(from)', 'asked for twice'],
    ['GET /people/1§>(name)', 'needs no ">"'],
    ['GET /people/1§?a=b', 'query is not supported'],
    ['GET /people/§%FF', 'not percent-encoded UTF-8'],
    ['POST /people*(§name)', 'must include what people[…] requires: card'],
    ['PUT /people[§*]', 'are required'],
    ['PUT /people[1](card:§card)', 'Supported: id.'],
    ['PUT /people[1]+§(name)', 'means replace'],
    ['PUT /people>/§1', 'forbidden'],
    ['DELETE /people§', 'needs a projection'],
    ['DELETE /people<§>[]', 'needs a projection'],
    ['DELETE /people[§*]', 'are required'],
  ]) {
    it(request, async () => {
      const [method, marked] = request.split(' ');
      const { status, body } = await send(method, marked.replace('§', ''), '[]');
      const section = body.split('\n\n').find((text) => text.includes(problem));
      expect([status, received]).to.deep.equal([400, []]);
      expect(section, body).to.include(`At character ${marked.indexOf('§') + 1}:`);
    });
  }

  it('is decoded only once, and a plus stays a plus', async () => {
    const { send, received } = peopleApi();
    await send('GET', "/people;name='%2541+%C3%A4%3F\\u00e4\\n'");
    expect(received).to.deep.equal([{ name: '%41+ä?ä\n' }]);
  });

  it('is told of an unknown method or operation', async () => {
    expect((await send('PATCH', '/people/1')).body).to.include('PATCH is not supported by people. Supported: GET');
    expect((await send('GET', '/people/1', '', 'serch')).body).to.include(
      '"serch" on people. Supported: read, search.',
    );
    expect((await send('GET', '/people/1', '', 'search')).body).to.match(/^Operation search: The required parameter/);
  });
});
