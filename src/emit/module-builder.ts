import type { DesignFolder, Module, Shell } from "./folder.js";
import { type Bindings, instance, type ModuleText, printModule } from "./module-text.js";
import { IdentifierScope } from "./verilog/identifiers.js";

/** One module being written. It gives out the module's identifiers, and notes the files that its instances need. */
export class ModuleBuilder {
  private readonly scope: IdentifierScope;
  private readonly used: Module[] = [];

  constructor(
    private readonly folder: DesignFolder,
    readonly name: string,
    reserved: readonly string[] = [],
  ) {
    this.scope = new IdentifierScope([name, ...reserved]);
  }

  claim(text: string): string {
    return this.scope.claim(text);
  }

  instance(of: Module | Shell, name: string, parameters: Bindings, ports: Bindings): string[] {
    return instance(this.uses(of).name, name, parameters, ports);
  }

  /** Notes a module that this one needs, such as one that a shell instantiates. */
  uses(of: Module | Shell): Module {
    const module = typeof of === "string" ? this.folder.addShell(of) : of;
    this.used.push(module);
    return module;
  }

  usedFiles(): string[] {
    return [...new Set(this.used.flatMap(({ files }) => files))];
  }

  finish(directory: "rtl" | "tb", text: Omit<ModuleText, "name">): Module {
    return this.folder.add(directory, this.name, printModule({ name: this.name, ...text }), this.used);
  }
}
