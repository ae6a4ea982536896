import { inspect } from 'node:util';
import { ValidationError } from '@strolch/errors';
import { readTarget } from '@strolch/persistence-postgres/internal';
import { expect } from 'chai';
import fc from 'fast-check';

const read = (url: string, environment = {}, overrides = {}) => readTarget(url, environment, overrides);
const placeOf = (...args: Parameters<typeof read>) => read(...args).description.replace('the database ', '');

describe('a PostgreSQL URL', () => {
  it('names its servers and its database', () => {
    for (const [url, place] of Object.entries({
      'postgresql://': 'localhost:5432',
      ' postgres://db/shop\n': 'db:5432/shop',
      'postgres://u:p@a:1,b,[::1]:3/shop': 'a:1,b:5432,[::1]:3/shop',
      'postgres://[fe80::1%25eth0]/shop': '[fe80::1%eth0]:5432/shop',
      'postgres:///?host=a,b&port=7&dbname=shop': 'a:7,b:7/shop',
      'postgres://u@/shop?host=/run/postgresql': '/run/postgresql:5432/shop',
      'postgres://%2Frun%2Fpostgresql:7/shop': '/run/postgresql:7/shop',
      'postgres://db/a%2Fb%20c+%C3%A9': 'db:5432/a/b c+é',
      'postgres://db?user=ann@corp': 'db:5432',
      'jdbc:postgresql:shop?ssl=false': 'localhost:5432/shop',
      'jdbc:postgresql:/': 'localhost:5432',
      'jdbc:postgresql://a:1, b:2/my+shop': 'a:1,b:2/my shop',
    }))
      expect(placeOf(url), url).to.equal(place);
    expect(placeOf('postgres:///shop', { PGHOST: 'a,b', PGPORT: '1,2' })).to.equal('a:1,b:2/shop');
    expect(placeOf('postgres://db:7/shop', { PGHOST: 'a' }, { hosts: 'other' })).to.equal('other:7/shop');
  });

  it('gives the password as it was meant', () => {
    for (const [url, password] of Object.entries({
      'postgres://u:p%40ss%2F%3A@db/x': 'p@ss/:',
      'postgres://u:p@ss:#?+100%@db/x': 'p@ss:#?+100%',
      'postgres://u:no@db/x?password=a+b%26#=@/c': 'a+b&#=@/c',
      'jdbc:postgresql://db/x?user=u&password=a+b%2B': 'a b+',
    }))
      expect(read(url).login, url).to.include({ user: 'u', password });
    expect(read('postgres://u:p@db/x', {}, { password: '%41 +' }).login.password).to.equal('%41 +');
  });

  it('keeps its options beside a list of schemas', () => {
    const { login, searchPath, connectMillis } = read(
      'postgres://db/x?options=-c+jit%3Doff&currentSchema=a,%20public&ApplicationName=Shop&connectTimeout=3',
    );
    expect([login.options, login.application_name, searchPath, connectMillis]).to.deep.equal([
      '-c jit=off',
      'Shop',
      'a, public',
      3000,
    ]);
  });

  it('has a mode of TLS, and a warning if that asks for TLS but does not make sure of the server', () => {
    for (const [parameters, mode, warning] of [
      ['', 'prefer'],
      ['ssl=false', 'allow'],
      ['ssl', 'verify-full'],
      ['ssl=TRUE', 'verify-full'],
      ['ssl=true&sslmode=disable', 'disable'],
      ['sslrootcert=ca.pem', 'verify-full'],
      ['sslrootcert=system&sslmode=require', 'verify-full'],
      ['sslmode=require&sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory', 'verify-full'],
      ['sslmode=no-verify', 'require'],
      ['sslmode=require&uselibpqcompat=true', 'require'],
      ['sslmode=allow', 'allow', 'may be without TLS'],
      ['sslmode=prefer', 'prefer', 'may be without TLS'],
      ['sslcert=a&sslkey=b', 'prefer', 'may be without TLS'],
      ['sslmode=REQUIRE', 'require', 'certificate is not checked'],
      ['ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory', 'require', 'certificate is not checked'],
      ['sslmode=verify-ca&sslrootcert=ca.pem', 'verify-ca', 'the name in'],
      ['ssl=no-verify&sslrootcert=ca.pem', 'require', 'the name in'],
      ['sslmode=required', 'verify-full', 'counts as verify-full'],
      ['sslMode=verify-full', 'prefer', 'Did you mean sslmode?'],
      ['gssencmode=require', 'prefer', 'gssencmode is not supported'],
    ]) {
      const { tls, warnings } = read(`jdbc:postgresql://db/x?${parameters}`);
      expect([tls.mode, warnings.length], parameters).to.deep.equal([mode, warning ? 1 : 0]);
      if (warning) expect(warnings[0]).to.include(warning);
    }
    expect(read('postgres://db/x', { PGSSLMODE: 'require' }).warnings).to.have.length(1);
  });

  it('is refused with the cause', () => {
    for (const [url, cause] of Object.entries({
      'host=db dbname=x': 'begins with neither',
      'postgres://db:0/x': 'A port is no number',
      'postgres://u:se/cret@db/x': 'In a password they are %2F',
      'postgres://::1/x': 'stands in square brackets',
      'postgres://[db]/x': 'no IPv6 address',
      'postgres://a,b,c/x?port=1,2': 'differ in number',
      'postgres://db/x%00': 'NUL',
      'postgres://db/x?ssl=yes': 'Its ssl must be one of',
      'postgres://db/x?targetServerType=main': 'must be one of any, primary',
      [`postgres://${'a,'.repeat(5000)}`]: 'longer than 10000',
    }))
      expect(() => read(url), url).to.throw(ValidationError, cause);
  });

  it('gives a result or one of our errors, and never shows a password, whatever it holds', () => {
    const signs = [...':/?#[]@&=,%+ \\\n\0é\uD800', '%2F', '%ff', '%00', '1', 'a', '::1', '__proto__', 'constructor'];
    const names = ['ssl', 'sslmode', 'host', 'port', 'hostaddr', 'connect_timeout', 'targetServerType', 'options'];
    const textOf = (pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(''));
    const scheme = fc.constantFrom('postgres://', 'jdbc:postgresql://', 'jdbc:postgresql:', 'mysql://');
    const noise = textOf([...signs, ...names.flatMap((name) => [`?${name}=`, `&${name}=`])]);
    const password = fc.tuple(textOf(signs), textOf(signs)).map((around) => around.join('secret'));
    const urls = fc.oneof(
      fc.tuple(scheme, noise, noise).map((parts) => parts.join('')),
      fc.tuple(scheme, password, noise).map(([start, secret, rest]) => `${start}u:${secret}@db/x${rest}`),
      fc.tuple(scheme, password).map(([start, secret]) => `${start}db/x?password=${secret}`),
    );
    const outcomes = new Set();
    const property = fc.property(urls, (url) => {
      let shown;
      try {
        const { description, warnings, servers } = read(url);
        shown = inspect([description, warnings, servers]);
        outcomes.add('read');
      } catch (error) {
        expect(error).to.be.instanceOf(ValidationError);
        shown = error.message;
        outcomes.add('refused');
      }
      expect(shown).not.to.include('secret');
    });
    fc.assert(property, { seed: 17, numRuns: 5000 });
    expect([...outcomes]).to.have.members(['read', 'refused']);
  });
});
