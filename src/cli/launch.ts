#!/usr/bin/env node
/** The installed command, which the build puts beside the bundle. */
import { fileURLToPath } from 'node:url'
import { dirname } from 'node:path'
import { loadBundle } from './bundle.js'

void loadBundle(dirname(fileURLToPath(import.meta.url))).runCommand(process.argv.slice(2))
