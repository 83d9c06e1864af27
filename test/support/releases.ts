/** The released commits, oldest first. docs/code.md says what is promised to their users. */
export const RELEASES = ['13b0799', '857bcef', '0957f82', 'bd6234d', 'c05f8fb', 'f6f3578', '30b6965'];
