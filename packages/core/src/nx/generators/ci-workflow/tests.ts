// The jobs that run the workflow's `TARGETS` on what a change reaches.
import { LINUX, type Jobs, type Setup } from './steps';

const DEAL = `npx nx show projects --affected --json -t "$TARGETS" |
  node -e '
    const shares = [];
    JSON.parse(fs.readFileSync(0)).forEach((project, index) =>
      (shares[index % process.env.MACHINES] ??= []).push(project));
    console.log("shares=" + JSON.stringify(shares.map(String)))' >> "$GITHUB_OUTPUT"`;

export function testJobs(setup: Setup, machines: number): Jobs {
  if (machines === 1) {
    const steps = [...setup.affected, { run: 'npx nx affected -t "$TARGETS"' }];
    return { test: { 'runs-on': LINUX, steps } };
  }
  return {
    plan: {
      'runs-on': LINUX,
      outputs: { shares: '${{ steps.deal.outputs.shares }}' },
      steps: [
        ...setup.affected,
        { run: 'npx nx affected -t emit-metadata' },
        // Named, the shell has pipefail, so that a failure is not taken for an empty list.
        { id: 'deal', shell: 'bash', run: DEAL },
      ],
    },
    test: {
      needs: 'plan',
      if: "needs.plan.outputs.shares != '[]'",
      'runs-on': LINUX,
      strategy: {
        'fail-fast': false,
        matrix: { share: '${{ fromJSON(needs.plan.outputs.shares) }}' },
      },
      env: { SHARE: '${{ matrix.share }}' },
      steps: [...setup.plain, { run: 'npx nx run-many -t "$TARGETS" -p "$SHARE"' }],
    },
  };
}
