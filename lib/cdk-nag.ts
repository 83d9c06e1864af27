import { type CfnResource, Validations } from 'aws-cdk-lib';
import { type IRole, Policy, type PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IConstruct } from 'constructs';

// What cdk-nag's AwsSolutions pack finds in this construct, accepted where it arises and nowhere else.

export function acknowledge(construct: IConstruct, rule: string, reason: string): void {
  // On the construct itself, it would cover whatever a user adds below it too.
  const resource = construct.node.defaultChild as CfnResource;
  const finding = { id: `AwsSolutions-${rule}`, reason };
  // cdk-nag 2 reads the first, and cdk-nag 3 the second, which an older CDK lacks.
  resource.addMetadata('cdk_nag', { rules_to_suppress: [finding] });
  Validations?.of(resource).acknowledge?.(finding);
}

/** In a policy of their own. A user's grants go to the role's default policy, where every wildcard is still found. */
export function grantWithWildcards(role: IRole, id: string, statements: PolicyStatement[], reason: string): void {
  const policy = new Policy(role, id, { statements });
  role.attachInlinePolicy(policy);
  acknowledge(policy, 'IAM5', reason);
  // An upgrade that moves a statement here must add it before it removes it.
  role.node.tryFindChild('DefaultPolicy')?.node.addDependency(policy);
}
