// Makes a post's copies and sends them. A platform is a kind of service (`platform.ts`, and a folder for each), and a
// network is one connected account on it (`network.ts`). `shared-text/` cuts a copy to fit, `delivery/` sends it once, and
// `login/` keeps the logins.
