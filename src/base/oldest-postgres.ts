/** The oldest major version of Postgres that synd runs on. */
export const OLDEST_POSTGRES = 15;
