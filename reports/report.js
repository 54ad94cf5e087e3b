// Turns each static pair of edge-on figures into two clouds that rotate together.
"use strict";
(() => {
  const CUBE_RADIUS = 0.88;
  const KEY_STEP = 0.05;
  const TURN_MILLISECONDS = 700;
  const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const corner = (index) => [index & 1, (index >> 1) & 1, index >> 2];

  // Parallel projection, as for the static figure. Perspective would fan the planes out.
  function projection({ yaw, pitch }, size) {
    const scale = size / (2 * CUBE_RADIUS);
    const [cosYaw, sinYaw] = [Math.cos(yaw), Math.sin(yaw)];
    const [cosPitch, sinPitch] = [Math.cos(pitch), Math.sin(pitch)];
    return (x, y, z) => {
      const across = (y - 0.5) * cosYaw - (x - 0.5) * sinYaw;
      const towards = (x - 0.5) * cosYaw + (y - 0.5) * sinYaw;
      const up = (z - 0.5) * cosPitch - towards * sinPitch;
      return [size / 2 + scale * across, size / 2 - scale * up];
    };
  }

  function drawCube(context, project, size) {
    context.strokeStyle = "#8a94a0";
    context.lineWidth = size / 520;
    context.beginPath();
    for (let from = 0; from < 8; from++) {
      for (const to of [from | 1, from | 2, from | 4].filter((index) => index !== from)) {
        context.moveTo(...project(...corner(from)));
        context.lineTo(...project(...corner(to)));
      }
    }
    context.stroke();
  }

  function draw({ canvas, sample }, view) {
    const size = Math.round(canvas.clientWidth * Math.max(window.devicePixelRatio, 2));
    if (!size) return; // hidden, as in print
    canvas.width = canvas.height = size;
    const context = canvas.getContext("2d");
    const project = projection(view, size);
    drawCube(context, project, size);
    context.fillStyle = canvas.dataset.colour;
    const radius = Math.max(size / 340, 1.4);
    for (let n = 0; n + 2 < sample.length; n++) {
      const [x, y] = project(sample[n], sample[n + 1], sample[n + 2]);
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
    }
  }

  function listen(canvas, turnBy) {
    let last = null;
    canvas.addEventListener("pointerdown", (event) => {
      last = event;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (last?.pointerId !== event.pointerId) return;
      const speed = 2.5 / canvas.clientWidth;
      turnBy((last.clientX - event.clientX) * speed, (event.clientY - last.clientY) * speed);
      last = event;
    });
    canvas.addEventListener("lostpointercapture", () => (last = null));
    canvas.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      turnBy(...ARROWS[event.key].map((sign) => sign * KEY_STEP));
    });
  }

  function animate(cloud) {
    const edgeOn = { yaw: Number(cloud.dataset.yaw), pitch: Number(cloud.dataset.pitch) };
    const oblique = { yaw: edgeOn.yaw + 0.95, pitch: 0.42 };
    const status = cloud.querySelector("[role=status]");
    const button = cloud.querySelector(".turn");
    const panels = [...cloud.querySelectorAll("canvas")].map((canvas) => ({
      canvas,
      sample: canvas.dataset.sample.split(",").map((value) => value / cloud.dataset.resolution),
    }));
    let view = edgeOn;
    let frame = 0;

    function show(next) {
      view = next;
      status.textContent = view === edgeOn ? status.dataset.edgeOn : "";
      button.textContent = view === edgeOn ? button.dataset.away : button.dataset.back;
      panels.forEach((panel) => draw(panel, view));
    }

    function turnBy(yaw, pitch) {
      cancelAnimationFrame(frame);
      const tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, view.pitch + pitch));
      show({ yaw: view.yaw + yaw, pitch: tilt });
    }

    function turnTo(target) {
      cancelAnimationFrame(frame);
      if (matchMedia("(prefers-reduced-motion: reduce)").matches) return show(target);
      const [from, start] = [view, performance.now()];
      const yaw = Math.atan2(Math.sin(target.yaw - from.yaw), Math.cos(target.yaw - from.yaw));
      const step = () => {
        const time = (performance.now() - start) / TURN_MILLISECONDS;
        if (time >= 1) return show(target);
        const share = 1 - (1 - time) ** 3;
        show({ yaw: from.yaw + share * yaw, pitch: from.pitch + share * (target.pitch - from.pitch) });
        frame = requestAnimationFrame(step);
      };
      step();
    }

    button.addEventListener("click", () => turnTo(view === edgeOn ? oblique : edgeOn));
    cloud.closest("details")?.addEventListener("toggle", () => show(view));
    panels.forEach(({ canvas }) => listen(canvas, turnBy));
    cloud.classList.add("live");
    window.addEventListener("resize", () => show(view));
    show(view);
  }

  document.querySelectorAll(".cloud").forEach(animate);
})();
