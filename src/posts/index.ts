// Everything about a post that does not depend on where it is published. `model` turns its events into state, `rules`
// decides which events a command yields, `views` words the state for people, and `store` ties them to Postgres. Only
// `store` does I/O.
