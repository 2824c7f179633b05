// Joins a Ziggurat's main units into beats, and puts a value from the shared tail unit in place of each draw that fell
// in the tail. Those are served beat by beat and from the lowest unit up, so the values do not depend on timing.
module pipewright_ziggurat_merge #(
    parameter WIDTH = 32,
    parameter UNITS = 1
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire [          UNITS-1:0] draw_valid,
    output wire                       draw_ready,
    input  wire [UNITS*(WIDTH+1)-1:0] draws,       // each a value, under a bit that asks for the tail
    input  wire                       tail_valid,
    output wire                       tail_ready,
    input  wire [          WIDTH-1:0] tail_value,
    output wire                       out_valid,
    input  wire                       out_ready,
    output reg  [    UNITS*WIDTH-1:0] out_data
);
  reg full;
  reg [UNITS-1:0] waiting;
  wire [UNITS-1:0] served = tail_valid ? waiting & -waiting : {UNITS{1'b0}};
  integer unit;

  assign tail_ready = |waiting;
  assign out_valid  = full && !tail_ready;
  assign draw_ready = &draw_valid && (!full || (out_valid && out_ready));

  always @(posedge clk) begin
    for (unit = 0; unit < UNITS; unit = unit + 1)
      if (draw_ready) {waiting[unit], out_data[unit*WIDTH+:WIDTH]} <= draws[unit*(WIDTH+1)+:WIDTH+1];
      else if (served[unit]) {waiting[unit], out_data[unit*WIDTH+:WIDTH]} <= {1'b0, tail_value};
    full <= draw_ready || (full && !(out_valid && out_ready));
    if (rst) {full, waiting} <= 0;
  end
endmodule
