// Given to synd's processes with `node --import`, so that synd itself needs no switch for the crash run.
import { register } from 'node:module';

register('./patches.js', import.meta.url, { data: { unprotected: process.env.CHAOS_UNPROTECTED === 'on' } });
