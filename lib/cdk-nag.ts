import { type CfnResource, Validations } from 'aws-cdk-lib';
import { type IRole, Policy, type PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IConstruct } from 'constructs';

// These helpers acknowledge the findings of cdk-nag's AwsSolutions pack. Each is acknowledged only on the resource that
// causes it.

export function acknowledge(construct: IConstruct, rule: string, reason: string): void {
  // Acknowledge the finding on the resource. On the construct, that would also cover anything that a user adds below
  // it.
  const resource = construct.node.defaultChild as CfnResource;
  const finding = { id: `AwsSolutions-${rule}`, reason };
  // cdk-nag 2 reads the metadata. cdk-nag 3 reads the acknowledgement, for which an older CDK has no method.
  resource.addMetadata('cdk_nag', { rules_to_suppress: [finding] });
  Validations?.of(resource).acknowledge?.(finding);
}

/**
 * Grants statements that need wildcards, in a separate policy, and acknowledges the finding there. A user's grants go
 * to the role's default policy, where cdk-nag still reports every wildcard.
 */
export function grantWithWildcards(role: IRole, id: string, statements: PolicyStatement[], reason: string): void {
  const policy = new Policy(role, id, { statements });
  role.attachInlinePolicy(policy);
  acknowledge(policy, 'IAM5', reason);
  // Deploy this policy first. If an upgrade moves a statement here from the default policy, the role then never lacks
  // it.
  role.node.tryFindChild('DefaultPolicy')?.node.addDependency(policy);
}
