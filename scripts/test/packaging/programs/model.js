import { parseModelXml, Resource, toModelXml } from '@strolch/model';

const book = new Resource({ id: 'b1', name: 'Ebb & flow', type: 'Book' }).setInteger('quantity', 3);
const [read] = parseModelXml(toModelXml([book]));
console.log(`${read.name}: ${read.getInteger('quantity')}`);
