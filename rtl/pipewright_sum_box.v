// Holds the scalars of a core's problem, and those of its next. The accumulators hold the result until it is taken.
module pipewright_sum_box #(
    parameter SCALAR_WIDTH = 1
) (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    load,
    input  wire [SCALAR_WIDTH-1:0] load_scalars,
    output wire                    start,
    output reg  [SCALAR_WIDTH-1:0] scalars,
    input  wire                    finished,
    output reg                     done,
    input  wire                    taken
);
  reg [SCALAR_WIDTH-1:0] next_scalars;
  reg waiting, busy;

  assign start = waiting && !busy;

  always @(posedge clk) begin
    if (load) next_scalars <= load_scalars;
    if (!busy) scalars <= next_scalars;
    waiting <= !rst && (load || waiting && busy);
    busy <= !rst && (start || busy && !taken);
    done <= !rst && (finished || done && !taken);
  end
endmodule
