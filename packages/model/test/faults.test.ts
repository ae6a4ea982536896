import { parseModelXml } from '@strolch/model';
import { expect } from 'chai';

describe('reading a model with onError', () => {
  const parameter = (id: string, value: string) => `<Parameter Id="${id}" Name="N" Type="Integer" Value="${value}"/>`;
  const book = (id: string, a: string, b: string) => [
    `<Resource Id="${id}" Name="N" Type="Book"><ParameterBag Id="parameters" Name="N" Type="Parameters">`,
    parameter('a', a),
    parameter('b', b),
    '</ParameterBag></Resource>',
  ];

  it('reports every faulty tag of an element, and leaves the element out', () => {
    const lines = [
      '<StrolchModel>',
      ...book('first', 'FAULT', 'FAULT'),
      ...book('good', '1', '2'),
      ...book('likeTheLast', 'FAULT', 'FAULT'),
      '<Order Id="o" Name="N" Type="Sale" Date="FAULT">',
      '<Policies><Policy Type="T" Value="FAULT"/></Policies></Order>',
      '<Order Id="p" Name="N" Type="Sale">',
      '<TimedState Id="FAULT" Name="N" Type="Integer"/></Order>',
      '<Activity Id="a" Name="N" Type="Job" TimeOrdering="FAULT">',
      '<Action Id="x" Name="N" Type="Use" State="FAULT">',
      '<ValueChange Time="FAULT" Type="Integer" Value="1"/></Action></Activity>',
      '<Resource Id="r" Name="N" Type="Tank"><TimedState Id="s" Name="N" Type="Integer">',
      '<Value Time="1" Value="FAULT"/>',
      '<Value Time="2" Value="FAULT"/></TimedState></Resource>',
      '</StrolchModel>',
    ];
    const reported: number[] = [];
    const read = parseModelXml(lines.join('\n'), { onError: (error) => reported.push(error.position!.line) });
    expect(reported).to.eql(lines.flatMap((line, index) => (line.includes('FAULT') ? index + 1 : [])));
    expect(read.map((element) => [element.id, element.get('b')])).to.eql([['good', 2]]);
  });
});
