// These are the things that every long-running synd process needs: its data folder, keys, ports, log, health check and
// an orderly stop. The files are independent helpers, so import the one that you need.
