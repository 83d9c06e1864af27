import { runSimulation } from '@cloud-copilot/iam-simulate';
import { BUCKET } from '../../local/settings.ts';

export const ACCOUNT = '123456789012';
export const PLACE = `us-east-1:${ACCOUNT}`;
const PSEUDO = { 'AWS::Partition': 'aws', 'AWS::Region': 'us-east-1', 'AWS::AccountId': ACCOUNT };

const ARNS = {
  'AWS::S3::Bucket': () => `arn:aws:s3:::${BUCKET}`,
  'AWS::SQS::Queue': (id) => `arn:aws:sqs:${PLACE}:${id}`,
  'AWS::SNS::Topic': (id) => `arn:aws:sns:${PLACE}:${id}`,
  'AWS::Logs::LogGroup': (id) => `arn:aws:logs:${PLACE}:log-group:${id}:*`,
  'AWS::Events::Rule': (id) => `arn:aws:events:${PLACE}:rule/${id}`,
  'AWS::Lambda::Function': (id) => `arn:aws:lambda:${PLACE}:function:${id}`,
  'AWS::IAM::Role': (id) => `arn:aws:iam::${ACCOUNT}:role/${id}`,
  'AWS::KMS::Key': (id) => `arn:aws:kms:${PLACE}:key/${id}`,
};

/** A template's resources as if deployed, each named by its logical id, with every reference filled in. */
export function asDeployed({ Resources }) {
  const arnOf = (id) => ARNS[Resources[id].Type]?.(id) ?? id;
  const fill = (value) => {
    if (Array.isArray(value)) return value.map(fill);
    if (typeof value !== 'object') return value;
    if (value.Ref)
      return PSEUDO[value.Ref] ?? (Resources[value.Ref]?.Type === 'AWS::SNS::Topic' ? arnOf(value.Ref) : value.Ref);
    if (value['Fn::GetAtt']) return arnOf(value['Fn::GetAtt'][0]);
    if (value['Fn::Join']) return fill(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, fill(inner)]));
  };
  return Object.entries(Resources).map(([id, { Type, Properties }]) => ({
    ...fill(Properties),
    id,
    Type,
    arn: arnOf(id),
  }));
}

export const functionRole = (resources) => resources.find(({ Type }) => Type === 'AWS::Lambda::Function').Role;

/** The ARN of the first resource whose logical id starts with `id`. */
export const arnOf = (resources, id) => resources.find((resource) => resource.id.startsWith(id)).arn;

/** What IAM decides for a role's ARN or a service's name, by the role's policies and the resource's own. */
export async function isAllowed(resources, principal, action, resource, context = {}) {
  const policies = resources.filter(({ PolicyDocument }) => PolicyDocument);
  const identityPolicies = policies
    .filter(({ Roles }) => Roles?.some((role) => principal.endsWith(`/${role}`)))
    .map(({ id, PolicyDocument }) => ({ name: id, policy: PolicyDocument }));
  const owner = resources.find(({ arn }) => `${resource}/`.startsWith(`${arn}/`));
  const guards = ({ Bucket, Queues = [], Topics = [] }) =>
    owner && [Bucket, ...Queues, ...Topics].some((name) => name === owner.id || name === owner.arn);
  const contextVariables = { 'aws:SecureTransport': 'true', ...context };
  const simulation = {
    request: { principal, action, resource: { resource, accountId: ACCOUNT }, contextVariables },
    identityPolicies,
    resourcePolicy: policies.find(guards)?.PolicyDocument ?? owner?.KeyPolicy ?? keyPolicyFor(action),
    serviceControlPolicies: [],
    resourceControlPolicies: [],
  };
  // The simulator ignores this condition key. So in the policy and the request alike, another key that holds an ARN stands in.
  const renamed = JSON.stringify(simulation).replaceAll('"kms:EncryptionContext:aws:logs:arn"', '"aws:SourceArn"');
  const { overallResult, errors } = await runSimulation(JSON.parse(renamed), {});
  if (errors) throw new Error(`${action} on ${resource} was not simulated: ${JSON.stringify(errors)}`);
  return overallResult === 'Allowed';
}

/** For a key that is not in the template: the default policy, which leaves the decision to the account's own policies. */
function keyPolicyFor(action) {
  const Principal = { AWS: `arn:aws:iam::${ACCOUNT}:root` };
  const Statement = [{ Effect: 'Allow', Principal, Action: 'kms:*', Resource: '*' }];
  return action.startsWith('kms:') ? { Version: '2012-10-17', Statement } : undefined;
}

/** The action and the resource of a path-style request to S3. It knows only what the function has needed so far. */
export function s3Call({ method, url }) {
  const [path, query] = url.split('?');
  const action = { GET: 's3:GetObject', HEAD: 's3:GetObject', PUT: 's3:PutObject' }[method];
  if (!action || !/^(?:x-id=(?:Get|Put)Object)?$/.test(query ?? '')) throw new Error(`No action for ${method} ${url}`);
  return [action, `arn:aws:s3:::${decodeURIComponent(path.slice(1))}`];
}
