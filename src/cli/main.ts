/** The command, run from its sources. The installed one starts from `launch.ts`. */
import { runCommand } from './program.js'

await runCommand(process.argv.slice(2))
