import { type CfnResource, Validations } from 'aws-cdk-lib';
import { type IRole, Policy, type PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IConstruct } from 'constructs';

// These helpers acknowledge the findings of cdk-nag's AwsSolutions pack. Each is acknowledged only on the resource that
// causes it.

export function acknowledge(construct: IConstruct, rule: string, reason: string): void {
  // Acknowledge the finding on the CloudFormation resource. An acknowledgement on the construct would also cover any
  // child that a user adds to the construct.
  const resource = construct.node.defaultChild as CfnResource;
  const finding = { id: `AwsSolutions-${rule}`, reason };
  // cdk-nag 2 reads the metadata, and cdk-nag 3 reads what `acknowledge` records. An older CDK lacks that method, so
  // the call is optional.
  resource.addMetadata('cdk_nag', { rules_to_suppress: [finding] });
  Validations?.of(resource).acknowledge?.(finding);
}

/**
 * Puts statements that need wildcards in a separate policy of the role, and acknowledges cdk-nag's wildcard finding on
 * that policy alone. A user's grants go to the role's default policy, where cdk-nag still reports every wildcard.
 */
export function grantWithWildcards(role: IRole, id: string, statements: PolicyStatement[], reason: string): void {
  const policy = new Policy(role, id, { statements });
  role.attachInlinePolicy(policy);
  acknowledge(policy, 'IAM5', reason);
}
