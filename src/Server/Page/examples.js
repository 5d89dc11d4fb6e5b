// The examples in the menu. Their data is made up.
import { fetchFile } from "./service.js";

/** The build would refuse this one, so it is not among the examples' files. */
const REFUSED = `# One ratio is safe, but a ratio plus a variable can dip.
# Follow the advice in the error to solve it.
model Fees;

var x >= 1, <= 4;
var y >= 1, <= 4;

maximize x + y/x;
`;

/** @type {Record<string, {title: string, settings?: string, text?: string}>} */
export const examples = {
  workshop: { title: "One ratio, in two variables" },
  fees: { title: "A model that is refused", text: REFUSED },
  blend: { title: "One ratio: a blend of teas" },
  efficiency: { title: "One ratio: efficiency scores", settings: "target=Harbour" },
  hospital: { title: "A sum of ratios: hospital fees" },
  pricelist: { title: "A sum of ratios: hospital fees with rules" },
  waste: { title: "Fixed charges: waste disposal" },
  transport: { title: "Fixed charges: transport" },
  search: { title: "Allocation: a search plan" },
  assortment: { title: "Whole numbers: an assortment" },
};

/**
 * An example's model and the files that it names.
 * @param {string} name
 */
export async function filesOf(name) {
  const { text } = examples[name];
  const model = text ? new File([text], `${name}.plm`) : await fetchFile(`examples/${name}.plm`);
  const named = [...(await model.text()).matchAll(/^data "([^"]+)"/gm)];
  return [model, ...(await Promise.all(named.map(([, file]) => fetchFile(`examples/${file}`))))];
}
