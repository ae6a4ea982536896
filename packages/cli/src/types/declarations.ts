import { quote, type WarningListener } from '@strolch/errors';
import { OBJECT_TYPES, PARAMETERS, RELATIONS } from '@strolch/model';
import { targetOf } from '@strolch/model/internal';
import type { Parameter, ParameterBag, ParameterType, RootElement } from '@strolch/model';

const HEADER = '// Written by `strolch types`. To change it, change the templates and run that again.';

const VALUE_TYPES: Readonly<Record<ParameterType, string>> = {
  Boolean: 'boolean',
  Integer: 'number',
  Long: 'bigint',
  Float: 'number',
  String: 'string',
  Text: 'string',
  Date: 'Date',
  Duration: 'model.Duration',
  Decimal: 'model.Decimal',
  Day: 'model.Day',
  StringList: 'readonly string[]',
  IntegerList: 'readonly number[]',
  LongList: 'readonly bigint[]',
  FloatList: 'readonly number[]',
};

interface Member {
  readonly name: string;
  readonly type: string;
  readonly comment?: string;
}

/** A module that tells `@strolch/model` the parameters and relations of each type. It is sorted, so it is stable. */
export function declarationsOf(templates: readonly RootElement[], onWarning: WarningListener): string {
  const interfaces = OBJECT_TYPES.flatMap((kind) => {
    const ofKind = templates.filter(({ objectType }) => objectType === kind).sort((a, b) => compare(a.id, b.id));
    const declare = (name: string, membersOf: (template: RootElement) => Member[]): string =>
      [`  interface ${name} {`, ...ofKind.flatMap((one) => objectLines(one.id, membersOf(one))), '  }'].join('\n');
    if (ofKind.length === 0) return [];
    return [declare(`${kind}Types`, (one) => fieldsOf(one, onWarning)), declare(`${kind}Relations`, relationsOf)];
  });
  if (interfaces.length === 0) return `${HEADER}\nexport {};\n`;
  const body = interfaces.join('\n\n');
  const imported = /: model\.\w+( \| null)?(;|<.*)$/m.test(body) ? '* as model' : '{}';
  return `${HEADER}\nimport type ${imported} from '@strolch/model';\n\ndeclare module '@strolch/model' {\n${body}\n}\n`;
}

/** What `get` finds: a parameter of the bag `parameters`, or of the only bag that has one with that id. */
function fieldsOf(template: RootElement, onWarning: WarningListener): Member[] {
  const holders = new Map<string, Parameter[]>();
  const lists = template.parameterBags.filter(({ holds }) => holds === 'Rows');
  const plain = template.parameterBags.filter(({ holds }) => holds !== 'Rows');
  for (const parameter of plain.flatMap((bag) => bag.parameters))
    holders.set(parameter.id, [...(holders.get(parameter.id) ?? []), parameter]);
  for (const { id } of lists) holders.delete(id);
  const values = [...holders].flatMap(([id, all]) => {
    const parameter = all.length === 1 ? all[0] : template.getParameter(PARAMETERS, id);
    if (parameter) return memberOf(parameter);
    onWarning({
      message: `${template.locator} has ${quote(id)} in several bags, so get and set cannot reach it. Use getParameter.`,
    });
    return [];
  });
  return [...values, ...lists.map(rowsOf)];
}

function memberOf(parameter: Parameter): Member {
  return { name: parameter.id, type: typeOf(parameter), comment: commentOn(parameter) };
}

function rowsOf({ id, name, parameters }: ParameterBag): Member {
  const columns = memberLines(parameters.map(memberOf), '        ', 'readonly ');
  return { name: id, type: ['readonly {', ...columns, '      }[]'].join('\n'), comment: asComment(name) };
}

function typeOf({ type, optional, rules, value }: Parameter): string {
  const { choices, required, sequence } = rules;
  const unset = optional && !required && !sequence ? ' | null' : '';
  if (!choices) return VALUE_TYPES[type] + unset;
  if (type === 'StringList') return `readonly (${choices.map(literal).join(' | ')})[]${unset}`;
  // One that cannot be unset has its empty text until a choice is made.
  const blank = !optional && !required && value === '' ? [''] : [];
  return [...new Set([...choices, ...blank])].map(literal).join(' | ') + unset;
}

function relationsOf(template: RootElement): Member[] {
  return (template.getParameterBag(RELATIONS)?.parameters ?? []).flatMap((parameter) => {
    const shape = parameter.type === 'String' ? 'ToOne' : parameter.type === 'StringList' ? 'ToMany' : undefined;
    const target = targetOf(parameter);
    const to = target ? `<${literal(target.objectType)}, ${literal(target.type)}>` : '';
    return shape ? { name: parameter.id, type: `model.${shape}${to}` } : [];
  });
}

function commentOn(parameter: Parameter): string {
  const unit = parameter.uom === 'None' || targetOf(parameter) ? '' : ` (${parameter.uom})`;
  return asComment(parameter.name + unit);
}

function asComment(text: string): string {
  return text.replace(/[\s\u0085]+/g, ' ').replaceAll('*/', '*\\/');
}

function objectLines(name: string, members: Member[]): string[] {
  if (members.length === 0) return [`    ${key(name)}: Record<never, never>;`];
  return [`    ${key(name)}: {`, ...memberLines(members, '      '), '    };'];
}

function memberLines(members: Member[], indent: string, modifier = ''): string[] {
  return members
    .sort((a, b) => compare(a.name, b.name))
    .flatMap((member) => [
      ...(member.comment === undefined ? [] : [`${indent}/** ${member.comment} */`]),
      `${indent}${modifier}${key(member.name)}: ${member.type};`,
    ]);
}

function key(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
}

function literal(text: string): string {
  const json = JSON.stringify(text).replace(/[\u2028\u2029]/g, (line) => `\\u${line.charCodeAt(0).toString(16)}`);
  return /['"]/.test(text) ? json : `'${json.slice(1, -1)}'`;
}

/** By code unit, which is the same on every machine. */
function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
