import type { Command } from 'commander';
import { withExamples, withRuntimeOptions, type RuntimeOptions } from '../options.js';
import type { AddOptions, PasswordOptions } from '../users/users.js';

const PASSWORDS = `
The password is asked for on a terminal, and otherwise read from the first line of standard input.
It is never an argument, which other users of the machine could see.`;

const load = (): Promise<typeof import('../users/users.js')> => import('../users/users.js');
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function register(program: Command): void {
  const user = program.command('user').description('Add and list users, and set their passwords.');
  withExamples(user, 'user add runtime ida --role Clerk', 'user passwd runtime ida', 'user list runtime');
  const subcommand = (name: string, description: string): Command =>
    withRuntimeOptions(user.command(name).description(description).argument('<dir>', 'a runtime folder'));
  const withPassword = (command: Command): Command =>
    command
      .argument('<username>', "the user's name")
      .option('--random', 'make up a password, and print it')
      .addHelpText('after', PASSWORDS);

  const add = withPassword(subcommand('add', 'Add a user who can log in.'))
    .option('--role <name>', 'a role; repeat it for more', collect)
    .option('--group <name>', 'a group; repeat it for more', collect)
    .option('--firstname <text>', 'defaults to the username')
    .option('--lastname <text>', 'defaults to the username')
    .option('--email <address>', 'for password resets')
    .option('--locale <tag>', 'such as de-CH')
    .option('--realm <name>', "the user's realm, if not the default one")
    .action(async (folder: string, username: string, options: AddOptions) => {
      if (!options.role && !options.group) add.error('error: a user needs a --role or a --group to log in');
      await (await load()).addUser(folder, username, options);
    });
  withExamples(add, 'user add runtime ida --role Clerk --firstname Ida --email ida@example.org');

  const passwd = withPassword(subcommand('passwd', "Set a user's password.")).action(
    async (folder: string, username: string, options: PasswordOptions) =>
      (await load()).setPassword(folder, username, options),
  );
  withExamples(passwd, 'user passwd runtime ida', 'user passwd runtime ida < password.txt');

  const list = subcommand('list', 'List the users with their states and roles.')
    .option('--json', 'as an array, with all but the passwords')
    .action(async (folder: string, options: RuntimeOptions & { json?: boolean }) =>
      (await load()).listUsers(folder, options),
    );
  withExamples(list, 'user list runtime', 'user list runtime --json');
}
