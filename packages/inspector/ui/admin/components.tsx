import type { ReactNode } from 'react';
import type { Data } from '../api/http';
import { Card, Facts, Page, StateBadge } from '../components/page';
import { Loaded } from '../components/states';
import { usePolled } from './queries';

interface Property {
  key: string;
  value?: string;
  defaultValue?: string;
  unused: boolean;
}

interface Component {
  name: string;
  impl: string;
  state: string;
  dependencies: string[];
  properties: Property[];
}

interface Agent {
  applicationName: string;
  environment: string;
  configPath: string;
  dataPath: string;
  properties: Property[];
}

function factsOf(properties: Property[]): [string, ReactNode][] {
  return properties.map(({ key, value, defaultValue, unused }) => [
    key,
    <>
      <code className={value === undefined ? 'muted' : undefined}>{(value ?? defaultValue) || '–'}</code>{' '}
      {value === undefined && defaultValue && <span className="note">default</span>}
      {unused && <span className="badge warning">Never read</span>}
    </>,
  ]);
}

export function Components(): ReactNode {
  return (
    <Page title="Components" crumbs={[['Agent']]}>
      <Loaded query={usePolled<Data<{ agent: Agent; components: Component[] }>>('agent/components')}>
        {({ data: { agent, components } }) => (
          <div className="masonry">
            <Card title={agent.applicationName} aside={<span className="badge">{agent.environment}</span>}>
              <Facts
                facts={[
                  ['Configuration', <code>{agent.configPath}</code>],
                  ['Data', <code>{agent.dataPath}</code>],
                  ...factsOf(agent.properties),
                ]}
              />
            </Card>
            {components.map(({ name, impl, state, dependencies, properties }) => (
              <Card key={name} title={name} aside={<StateBadge state={state} />}>
                <Facts
                  facts={[
                    ['Implementation', impl],
                    ['Depends on', dependencies.join(', ') || '–'],
                    ...factsOf(properties),
                  ]}
                />
              </Card>
            ))}
          </div>
        )}
      </Loaded>
    </Page>
  );
}
