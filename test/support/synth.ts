import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { ErehwonStack } from '../../lib/stack.ts';
import { ROOT, temporaryFolder } from './folders.ts';
import { asDeployed } from './iam.ts';

const projectContext = JSON.parse(readFileSync(join(ROOT, 'cdk.json'), 'utf8')).context;
const outputs = temporaryFolder();
let apps = 0;

/** An app as the CDK CLI would make it, with `context` as its `-c` values. */
export const newApp = (context = {}) =>
  new App({ outdir: join(outputs, String(apps++)), context: { ...projectContext, ...context } });

export const templateFor = (context) => Template.fromStack(new ErehwonStack(newApp(context)));

/** A stack's resources as if it were deployed. */
export const deploy = (stack) => asDeployed(Template.fromStack(stack).toJSON());

export const propertiesOf = (template, type) =>
  Object.values(template.findResources(type)).map(({ Properties }) => Properties);

export const statementsIn = (template, type) =>
  propertiesOf(template, type).flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
