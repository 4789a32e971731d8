// The slider shows the network at one of its times. A circle that grows lists its radius at all of them,
// and one that appears names its step.
{
  const player = document.querySelector(".player");
  const [button, slider, output] = ["button", "input", "output"].map(tag => player.querySelector(tag));
  const moments = [...player.querySelectorAll("data")].map(moment => moment.value);
  const circles = [...document.querySelectorAll("circle[data-radii]")].map(c => [c, c.dataset.radii.split(" ")]);
  const stretches = document.querySelectorAll("circle[data-step]");
  const playMilliseconds = 6000;
  let timer = 0;

  const show = step => {
    slider.value = step;
    output.textContent = moments[step];
    slider.setAttribute("aria-valuetext", moments[step]);
    for (const [circle, radii] of circles) circle.setAttribute("r", radii[step]);
    for (const stretch of stretches) stretch.setAttribute("opacity", stretch.dataset.step <= step ? 1 : 0);
  };
  const pause = () => {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  };
  const isAtEnd = () => slider.value === slider.max;
  const play = () => {
    if (isAtEnd()) show(0);
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (isAtEnd()) pause();
    }, Math.min(playMilliseconds / moments.length, 800));
  };

  button.addEventListener("click", () => (timer ? pause() : play()));
  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  show(slider.valueAsNumber);
  player.hidden = false;
}
