import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseModelXml, toXml } from '@strolch/model';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { everythingIn, openStore } from './support.js';

describe('a file that an XML store once wrote', () => {
  it('opens and is exported though it has blank policies and the version 2^31', async () => {
    const root = folderWith();
    mkdirSync(join(root, 'Resource/Book'), { recursive: true });
    writeFileSync(
      join(root, 'Resource/Book/b.xml'),
      `<Resource Id="b" Name="B" Type="Book">
        <Version Version="2147483648" CreatedBy="ann" Created="2024-01-01T00:00:00.000Z"/>
        <Policies><Policy Type=" " Value="key:a"/><Policy Type="P" Value="key: "/></Policies>
      </Resource>`,
    );
    await (await openStore(root)).close();
    const [stored] = (await everythingIn(root)).elements;
    for (const { version, policies } of [stored, ...parseModelXml(toXml(stored))])
      expect([version!.version, Object.fromEntries(policies)]).to.deep.equal([2 ** 31, { ' ': 'key:a', P: 'key: ' }]);
  });
});
