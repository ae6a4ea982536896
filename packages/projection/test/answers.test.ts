import { expect } from 'chai';
import { peopleApi } from './support.js';

const { send } = peopleApi();
const LOST = '{"ERROR":404,"message":"Lost"}';
const unmet = (message: string) => JSON.stringify({ ERROR: 412, message });

function answers(cases: [url: string, body: string, status?: number][]) {
  for (const [url, body, status = 200] of cases) {
    it(url, async () => {
      const answer = await send('GET', `/people${url}`);
      expect([answer.status, answer.body]).to.deep.equal([status, body]);
    });
  }
}

describe('the shape of an answer', () => {
  answers([
    ['[2,1,2](age,name)', '[{"K":2,"V":{"name":"Bob","age":null}},{"K":1,"V":{"name":"Ann","age":30}}]'],
    [
      ' [ 1 2 ] ( ( age name , name ) ) ',
      '[{"K":1,"V":{"name":"Ann","age":30}},{"K":2,"V":{"name":"Bob","age":null}}]',
    ],
    ['%5B1%5D()', '[{"K":1,"V":{"name":"Ann"}}]'],
    ['[1](())', '[{"K":1,"V":{}}]'],
    ['[]', '[]'],
    ['[4,5,9]', `[{"K":4,"V":null},{"K":9,"V":${LOST}}]`],
    ['[9007199254740993]', '[{"K":9007199254740993,"V":{"name":"Far"}}]'],
    ['/1()', '{}'],
    ['/1(constructor,`odd name`)', '{}'],
    ['/1(card)', '{"card":{"id":1,"card":{"name":"Ann"}}}'],
    ['/1(card:id)', '{"card":1}'],
    ['/1(card:(id))', '{"card":{"id":1}}'],
    ['/1(card:(card(nick),id))', '{"card":{"id":1,"card":{"nick":null}}}'],
    ['/1(boss:(id))', '{"boss":null}'],
    ['/2(boss)', '{"boss":1}'],
    ['/3(boss:(id),card)', `{"card":{"id":3,"card":${LOST}},"boss":${LOST}}`],
    ['/3(home:(id))', '{"home":{"id":null}}'],
    ['/3(home(name))', '{"home":{"name":"Hut"}}'],
    ['/1(friends*(name))', `{"friends":[{"name":"Ann"},null,${LOST},{"name":"Bob"}]}`],
    ['/2(byName[](name))', '{"byName":[]}'],
    ['/2(byName[*](age))', `{"byName":[{"K":"a'","V":{"age":30}},{"K":"b","V":{"age":null}}]}`],
    ['/2/marks[{x:1},{x:2}]', '[{"K":{"x":1},"V":[0.5,"NaN",-0]}]'],
  ]);
});

describe('the path', () => {
  answers([
    ['/2/boss:record/card:card/name', '"Ann"'],
    ["/2/byName/'a\\''/age", '30'],
    ['/3/home/name', '"Hut"'],
    ['/4/name', 'null'],
    ['/5/name', 'null'],
    ['/1/boss:record/name', 'null'],
    ['/9/name', LOST, 404],
    ['/3/name', '{"ERROR":503,"message":"Later"}', 503],
    ['/3/card:card(name)', LOST, 404],
    ['/3/card:(card)', `{"card":${LOST}}`],
  ]);
});

describe('meta', () => {
  answers([
    ['/1/bio', '"Hello"'],
    ['/1/bio@(from);cut=1', '{"META":{"from":2},"DATA":"Hello"}'],
    ['/1(bio;cut=1@(note,from))', '{"bio":{"META":{"from":2,"note":null},"DATA":"Hello"}}'],
    ['/1/friends*+(age)@(from)', '{"META":null,"DATA":[{"age":30},{"age":null}]}'],
    ['/1/bio@(+note)', `{"META":${unmet('[1]/bio@/note : Required data is null')},"DATA":"Hello"}`],
    ['/1(bio@+(+note))', '{}'],
  ]);
});

describe('required data', () => {
  const nick = '[1]/card:card/nick : Required data is null';
  const card = `[1]/card : Required tag 'card' is a [412] error: ${nick}`;
  answers([
    ['/2(+age)', unmet('[2]/age : Required data is null'), 412],
    ['/2/+age', unmet('[2]/age : Required data is null'), 412],
    ['/3(+name)', unmet('[3]/name : Required data is a [503] error: Later'), 412],
    ['/9(+name)', LOST, 404],
    ['/1(card:card(+nick))', `{"card":${unmet(nick)}}`],
    ['/1(card:(id,card(+nick)))', `{"card":{"id":1,"card":${unmet(nick)}}}`],
    ['/1/card:card(+nick)', unmet(nick), 412],
    ['/1(name,spouse(+nick))', '{"name":"Ann"}'],
    ['[1,2,9](+age)', `[{"K":1,"V":{"age":30}},{"K":9,"V":${LOST}}]`],
    ['/1/friends*(+age)', `[{"age":30},null,${LOST}]`],
    ['/1/friends*+(name)', '[{"name":"Ann"},{"name":"Bob"}]'],
    ['/1(name,card:(id,+card(+nick)))', '{"name":"Ann"}'],
    ['/1(+card:+card(+nick))', unmet(card), 412],
    ['/1(+boss)', unmet("[1]/boss : Required tag 'id' is null"), 412],
    ['/2(+boss:id)', '{"boss":1}'],
    ['[1,9]+(name)', unmet('[9] : Required data is a [404] error: Lost'), 412],
    ['[1,4]+(name)', unmet('[4] : Required data is null'), 412],
    ['[1]+(+card:+card(+nick))', unmet(`[1] : Required data is a [412] error: ${card}`), 412],
    ['/1+/+card:+card/nick', 'null'],
    ['/2(name,byName[*]+(+age))', '{"name":"Bob"}'],
    ["/2/byName/'b'(+age)", unmet("[2]/byName['b']/age : Required data is null"), 412],
    ['/3(+age)', '[3]/age : Required data is missing. The operation did not supply it.\n', 520],
    ['[1,5]+', '[5] : Required data is missing. The operation did not supply it.\n', 520],
    ['/3(home:+id)', "[3]/home : Required tag 'id' is missing. The operation did not supply it.\n", 520],
  ]);
});
